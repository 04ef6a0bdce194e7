      * Correct the name. Then the run finds the second mistake.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. MISTAKE.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  SALES.
           05  QUARTER-SALES  PIC 9(5) OCCURS 4 VALUE 1200.
       01  QUARTER            PIC 9.
       01  YEAR-TOTAL         PIC 9(6) VALUE 0.
       PROCEDURE DIVISION.
       MAIN.
           PERFORM ADD-QUARTER VARYING QUARTER FROM 1 BY 1
               UNTIL QUARTER > 5
           DISPLAY YEAR-TOTLA
           STOP RUN.
       ADD-QUARTER.
           ADD QUARTER-SALES (QUARTER) TO YEAR-TOTAL.
