       01  TIMECARD.
           05  EMPLOYEE-NUMBER     PIC 9(6).
           05  EMPLOYEE-NAME       PIC X(24).
           05  PAY-GRADE           PIC XX.
           05  HOURS-WORKED        PIC 99V99.
