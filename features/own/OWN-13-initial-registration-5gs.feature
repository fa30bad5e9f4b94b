@case:OWN-13 @own @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.2 @ts24.229:5.1.1.3 @ts24.229:5.1.1.5.1
Feature: OWN-13 Initial registration over 5GS

  A scenario of this suite, and not a 3GPP test case. Test case 6.1 of TS 34.229-5 has the same subject. The steps are
  those of the generic procedure in Annex A.2 of TS 34.229-5 (Release 16), with its numbers.

  **Conformance requirement**

  Over NR, the UE registers with IMS security and subscribes as it does over any access (TS 24.229 5.1.1.2, 5.1.1.3 and
  5.1.1.5.1). Once it has security associations, it names NR and its cell in P-Access-Network-Info (7.2A.4).

  **Test purposes**

  - TP1: The UE sends a correct first REGISTER to the P-CSCF.
    [REG-1, REG-2, REG-3, REG-4, REG-6, REG-7, REG-8, REG-9, REG-11, REG-12]
  - TP2: The UE answers a valid challenge with the right AKAv1-MD5 credentials. [AUTH-1, AUTH-2, AUTH-3, AUTH-4, AUTH-5]
  - TP3: The UE subscribes to the reg event package along the Service-Route. [SUB-1, SUB-2, SUB-3, SUB-4, SUB-9, REG-17]
  - TP4: The UE accepts the NOTIFY. [SUB-7]
  - TP5: The UE names an NR cell in its protected requests. [REG-38]

  **Readings**

  - Annex A.2 also applies condition A32 of A.1.1 to step 3, and A7 of A.1.4 to step 5. We have not read those rows. In
    their place stands the form that TS 24.229 7.2A.4 gives an NR cell: MCC, MNC, 6 hex digits of TAC and 9 of NCI.
  - The SS cannot see the radio. A UE that names another access may have left NR, so it gets INCONC.
  - A PUBLISH may come during steps 5 to 8. The SS answers it with 503, and does not judge it.

  Scenario: The UE registers and subscribes over NR
    # Initial conditions
    Given the UICC in the UE has an ISIM and a USIM, or only a USIM
    And the UE is registered with a 5G core network over NR
    And the SS listens on the SIP default port 5060, for both UDP and TCP

    # TS 34.229-5 Annex A.2
    When step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: over the newly established security associations, the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # The default messages that Annex A.2 names
    Then the REGISTER of step 1 matches default message A.1.1, condition A1
    And the REGISTER of step 3 matches default message A.1.1, condition A2
    And the SUBSCRIBE of step 5 matches default message A.1.4

    # Further checks
    And the REGISTER of step 3 names an NR cell in P-Access-Network-Info
    And the SUBSCRIBE of step 5 names an NR cell in P-Access-Network-Info
    And the 200 OK of step 8 matches default message A.3.1
