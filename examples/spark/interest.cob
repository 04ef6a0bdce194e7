      * Turns each account into a posting of one month's interest.
      * No record depends on another, so the file can be cut anywhere.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. INTEREST.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT ACCOUNTS ASSIGN TO "accounts.txt" LINE SEQUENTIAL.
           SELECT POSTINGS ASSIGN TO "postings.txt" LINE SEQUENTIAL.
       DATA DIVISION.
       FILE SECTION.
       FD  ACCOUNTS.
       01  ACCOUNT.
           05  ACCOUNT-NUMBER  PIC 9(8).
           05  BALANCE         PIC 9(9)V99.
           05  ANNUAL-RATE     PIC 99V999.
       FD  POSTINGS.
       01  POSTING.
           05  POSTED-TO       PIC 9(8).
           05  AMOUNT          PIC 9(9).99.
       PROCEDURE DIVISION.
           OPEN INPUT ACCOUNTS OUTPUT POSTINGS
           PERFORM FOREVER
               READ ACCOUNTS AT END EXIT PERFORM END-READ
               MOVE ACCOUNT-NUMBER TO POSTED-TO
               COMPUTE AMOUNT ROUNDED = BALANCE * ANNUAL-RATE / 1200
               WRITE POSTING
           END-PERFORM
           CLOSE ACCOUNTS POSTINGS
           STOP RUN.
