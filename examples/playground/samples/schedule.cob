      * Reads a loan's amount, and writes how it is repaid.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. SCHEDULE.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT PLAN ASSIGN TO "plan.txt" LINE SEQUENTIAL.
       DATA DIVISION.
       FILE SECTION.
       FD  PLAN.
       01  PLAN-LINE.
           05  MONTH-OUT     PIC Z9.
           05  INTEREST-OUT  PIC BB$$$,$$9.99.
           05  BALANCE-OUT   PIC BB$$,$$$,$$9.99.
       WORKING-STORAGE SECTION.
       01  REPLY     PIC X(12).
       01  RATE      PIC V9(4)    VALUE .0055.
       01  MONTH     PIC 99.
       01  BALANCE   PIC 9(7)V99  COMP-3.
       01  PAYMENT   PIC 9(7)V99  COMP-3.
       01  INTEREST  PIC 9(5)V99  COMP-3.
       PROCEDURE DIVISION.
           ACCEPT REPLY
           COMPUTE BALANCE = FUNCTION NUMVAL (REPLY)
           COMPUTE PAYMENT ROUNDED =
               BALANCE * RATE / (1 - (1 + RATE) ** -12)
           MOVE PAYMENT TO BALANCE-OUT
           DISPLAY "Each month you pay " FUNCTION TRIM (BALANCE-OUT)
           OPEN OUTPUT PLAN
           PERFORM VARYING MONTH FROM 1 BY 1 UNTIL MONTH > 12
               COMPUTE INTEREST ROUNDED = BALANCE * RATE
               COMPUTE BALANCE = BALANCE + INTEREST - PAYMENT
               IF MONTH = 12 MOVE 0 TO BALANCE END-IF
               MOVE MONTH TO MONTH-OUT
               MOVE INTEREST TO INTEREST-OUT
               MOVE BALANCE TO BALANCE-OUT
               WRITE PLAN-LINE
           END-PERFORM
           CLOSE PLAN
           STOP RUN.
