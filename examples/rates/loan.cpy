      * What is asked of RATES, and what it answers.
       01  LOAN.
           05  PRINCIPAL        PIC 9(9)V99   COMP-3.
           05  MONTHS           PIC 999.
           05  CREDIT-GRADE     PIC X.
       01  OFFER.
           05  ANNUAL-RATE      PIC 99V999.
           05  TOTAL-INTEREST   PIC S9(11)V99 COMP-3.
           05  MONTHLY-PAYMENT  PIC S9(11)V99 COMP-3.
