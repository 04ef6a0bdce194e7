"""A small host for library modules, to copy into a project. docs/embedding.md describes the interface that it uses.

Groups are dicts, tables are lists, and numbers are Decimals. What it cannot convert exactly, it refuses.
"""

import json
import struct
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import wasmtime


class StopRun(Exception):
    """The program ran STOP RUN. The argument is its status."""


class RunTimeError(Exception):
    """The program failed. The argument says where and why."""


def read_number(data, at):
    value = shift = 0
    while True:
        value |= (data[at] & 127) << shift
        at, shift = at + 1, shift + 7
        if data[at - 1] < 128:
            return value, at


def read_layout(module):
    at, label = 8, b"\x0ecobwasm.layout"
    while at < len(module):
        size, start = read_number(module, at + 1)
        if module[at] == 0 and module.startswith(label, start):
            return json.loads(module[start + len(label) : start + size])
        at = start + size
    raise ValueError("this module was not built with --library")


def check_supported(item):
    simple = item["kind"] in ("group", "text", "alphabetic") and not item.get("justified")
    if not (simple or item.get("encoding") in ("zoned", "packed", "binary", "native")):
        raise NotImplementedError(f"{item['name']}: this example does not convert its usage")
    if "dependingOn" in item.get("occurs", {}) or item.get("anyLength"):
        raise NotImplementedError(f"{item['name']}: this example does not convert items of varying length")
    for child in item.get("children", []):
        check_supported(child)


def encode_number(item, value):
    if isinstance(value, float):
        raise TypeError(f"{item['name']}: give a Decimal, an int or a string, not a float")
    stored = Fraction(Decimal(value)) * Fraction(10) ** item["scale"]
    if stored.denominator != 1 or abs(stored) >= 10 ** item["digits"] or (stored < 0 and not item["signed"]):
        raise ValueError(f"{item['name']}: {value} does not fit PIC {item.get('picture')}")
    stored, size, encoding = int(stored), item["size"], item["encoding"]
    if encoding == "packed":
        sign = "d" if stored < 0 else "c" if item["signed"] else "f"
        return bytes.fromhex(f"{abs(stored):0{size * 2 - 1}}{sign}")
    if encoding == "zoned":
        digits = f"{abs(stored):0{size}}".encode()
        return digits[:-1] + bytes([digits[-1] | (0x40 if stored < 0 else 0)])
    return stored.to_bytes(size, "big" if encoding == "binary" else "little", signed=item["signed"])


def decode_number(item, data):
    if item["encoding"] == "packed":
        stored = int(data.hex()[:-1]) * (-1 if data.hex()[-1] in "bd" else 1)
    elif item["encoding"] == "zoned":
        digits = data.replace(b" ", b"0").translate(bytes.maketrans(b"pqrstuvwxy}JKLMNOPQR{ABCDEFGHI", b"0123456789" * 3))
        stored = int(digits) * (-1 if data[-1] in b"pqrstuvwxy}JKLMNOPQR" else 1)
    else:
        stored = int.from_bytes(data, "big" if item["encoding"] == "binary" else "little", signed=item["signed"])
    return Decimal(f"{stored}e{-item['scale']}")


def parts(group):
    return [child for child in group["children"] if "redefines" not in child]


def encode(item, value, record, base=0, element=False):
    """Writes a value into a record. None stands for zeros and spaces."""
    at, size = base + item["offset"], item["size"]
    if "occurs" in item and not element:
        values, count = list(value or []), item["occurs"]["maximum"]
        if len(values) > count:
            raise ValueError(f"{item['name']}: more than {count} elements")
        for index, each in enumerate(values + [None] * (count - len(values))):
            encode(item, each, record, base + index * size, True)
    elif item["kind"] == "group":
        for name in set(value or {}) - {child["name"] for child in parts(item) if child["name"]}:
            raise KeyError(f"{item['name']} has no field {name}")
        for child in parts(item):
            encode(child, (value or {}).get(child["name"]), record, base)
    elif item["kind"] == "number":
        record[at : at + size] = encode_number(item, 0 if value is None else value)
    else:
        text = (value or "").encode(errors="surrogateescape")
        if len(text) > size:
            raise ValueError(f"{item['name']}: {value!r} is longer than {size} bytes")
        record[at : at + size] = text.ljust(size)


def decode(item, record, base=0, element=False):
    if "occurs" in item and not element:
        return [decode(item, record, base + index * item["size"], True) for index in range(item["occurs"]["maximum"])]
    if item["kind"] == "group":
        return {child["name"]: decode(child, record, base) for child in parts(item) if child["name"]}
    data = bytes(record[base + item["offset"] :][: item["size"]])
    return decode_number(item, data) if item["kind"] == "number" else data.decode(errors="surrogateescape").rstrip(" ")


class Library:
    def __init__(self, path, wasi=None):
        module = Path(path).read_bytes()
        self.programs = {program["name"]: program["parameters"] for program in read_layout(module)["programs"]}
        if wasi is None:
            wasi = wasmtime.WasiConfig()
            wasi.inherit_stdout()
            wasi.inherit_stderr()
        self.store = wasmtime.Store()
        self.store.set_wasi(wasi)
        linker = wasmtime.Linker(self.store.engine)
        linker.define_wasi()
        self.exports = linker.instantiate(self.store, wasmtime.Module(self.store.engine, module)).exports(self.store)
        self.invoke("_initialize")

    def read(self, address, size):
        return self.exports["memory"].read(self.store, address, address + size)

    def invoke(self, name, *arguments):
        try:
            return self.exports[name](self.store, *arguments)
        except wasmtime.Trap as trap:
            outcome = self.read(self.exports["cobwasm_outcome"](self.store), 16)
            kind, status, message, length = struct.unpack("<4I", outcome)
            if kind == 1:
                raise StopRun(status) from None
            raise RunTimeError(self.read(message, length).decode(errors="replace") if kind else trap.message) from None

    def call(self, name, *values):
        """Takes a value for each parameter. Gives the RETURN-CODE, and the parameters as the program left them."""
        items, addresses = self.programs[name], []
        try:
            for item, value in zip(items, values, strict=True):
                check_supported(item)
                record = bytearray(b" " * item["room"])
                encode(item, value, record)
                addresses.append(self.invoke("cobwasm_allocate", item["room"]))
                if addresses[-1] == 0:
                    raise MemoryError(item["name"])
                self.exports["memory"].write(self.store, record, addresses[-1])
            code = self.invoke(name, *addresses)
            return code, [decode(item, self.read(address, item["size"])) for item, address in zip(items, addresses)]
        finally:
            for address in addresses:
                self.invoke("cobwasm_free", address)

    def close(self):
        """Closes the programs' files, which writes what they still hold."""
        if self.invoke("cobwasm_close") != 0:
            raise RunTimeError("not all that the programs wrote could be saved")
