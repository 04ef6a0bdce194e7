      * N has two digits, so it never gets to 100. Press Stop.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. ENDLESS.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  N  PIC 99 VALUE 0.
       PROCEDURE DIVISION.
           DISPLAY "Counting to 100..."
           PERFORM UNTIL N = 100
               ADD 1 TO N
           END-PERFORM
           DISPLAY "Done"
           STOP RUN.
