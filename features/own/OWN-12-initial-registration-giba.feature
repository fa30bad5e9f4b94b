@case:OWN-12 @own @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.6 @ts24.229:5.1.1.3
Feature: OWN-12 Initial registration under GIBA

  A scenario of this suite, and not a 3GPP test case. As far as we know, test case 8.10 of TS 34.229-1 has the same
  subject. The steps are those of the generic procedure in Annex C.2a, with its numbers.

  **Conformance requirement**

  The UE registers with the identities that it derives from its IMSI, and without credentials or a security agreement.
  It then subscribes to the reg event package (TS 24.229 5.1.1.2.1, 5.1.1.2.6 and 5.1.1.3).

  **Test purposes**

  - TP1: The REGISTER holds the identities that derive from the IMSI, the address of the UE, and no Authorization.
    [REG-1, REG-3, REG-4, REG-6, REG-7, REG-8, REG-9, REG-14]
  - TP2: The UE subscribes with its default identity along the Service-Route, and accepts the NOTIFY.
    [SUB-1, SUB-2, SUB-3, SUB-4, SUB-7, REG-16, REG-17]

  **Readings**

  - Steps 1 to 3 set up the bearer and find the P-CSCF. They hold no SIP message, and are left to the bench.
  - A UE that also has IMS security may try that first. The SS answers it with 420, and OWN-14 tests that exchange.

  Scenario: The UE registers and subscribes under GIBA
    # Initial conditions
    Given the UICC in the UE has a SIM application for GIBA, or an ISIM and a USIM, or only a USIM
    And the SS listens on the SIP default port 5060, for both UDP and TCP

    # Annex C.2a
    When step 4: the UE is switched on and sends its first REGISTER
    And step 5: the SS responds to the REGISTER with 200 OK
    And step 6: the UE sends a SUBSCRIBE for the reg event package
    And step 7: the SS responds to the SUBSCRIBE with 200 OK
    And step 8: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 9: the UE responds to the NOTIFY with 200 OK

    # Checks, from Annex A
    Then the REGISTER of step 4 matches default message A.1.1, condition A3
    And the SUBSCRIBE of step 6 matches default message A.1.4
    And the 200 OK of step 9 matches default message A.3.1
