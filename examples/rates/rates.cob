      * Prices an add-on interest loan. RETURN-CODE 8 refuses it.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. RATES.
       DATA DIVISION.
       LINKAGE SECTION.
       COPY LOAN.
       PROCEDURE DIVISION USING LOAN OFFER.
       PRICE-LOAN.
           MOVE 0 TO RETURN-CODE
           PERFORM CHOOSE-RATE
           IF MONTHS = 0
               MOVE 8 TO RETURN-CODE
           END-IF
           IF RETURN-CODE = 0
               PERFORM SPREAD-PAYMENTS
           END-IF
           GOBACK.
       CHOOSE-RATE.
           EVALUATE CREDIT-GRADE
               WHEN "A"   MOVE 4.250 TO ANNUAL-RATE
               WHEN "B"   MOVE 6.125 TO ANNUAL-RATE
               WHEN "C"   MOVE 9.875 TO ANNUAL-RATE
               WHEN OTHER MOVE 8 TO RETURN-CODE
           END-EVALUATE.
       SPREAD-PAYMENTS.
           COMPUTE TOTAL-INTEREST ROUNDED =
               PRINCIPAL * ANNUAL-RATE * MONTHS / 1200
           COMPUTE MONTHLY-PAYMENT ROUNDED =
               (PRINCIPAL + TOTAL-INTEREST) / MONTHS.
