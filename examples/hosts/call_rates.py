"""Calls examples/rates from Python: pip install wasmtime; python call_rates.py rates.wasm"""

import sys
from decimal import Decimal

from cobol_library import Library

library = Library(sys.argv[1])
loan = {"PRINCIPAL": Decimal("25000.00"), "MONTHS": 48, "CREDIT-GRADE": "B"}
return_code, (_, offer) = library.call("RATES", loan, {})
print(offer["MONTHLY-PAYMENT"])
