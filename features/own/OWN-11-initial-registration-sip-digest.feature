@case:OWN-11 @own @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.3 @ts24.229:5.1.1.3 @ts24.229:5.1.1.5.4
Feature: OWN-11 Initial registration under SIP Digest

  A scenario of this suite, and not a 3GPP test case. Test case H.8.1 of TS 34.229-1 has the same subject. The steps
  are those of the generic procedure in Annex C.2b, with its numbers.

  **Conformance requirement**

  The UE registers with the identities that it was configured with, and without a security agreement. It answers a
  Digest challenge, and then subscribes to the reg event package (TS 24.229 5.1.1.2.1, 5.1.1.2.3, 5.1.1.3 and 5.1.1.5.4).

  **Test purposes**

  - TP1: The first REGISTER holds the right identities and addresses, and no security agreement.
    [REG-1, REG-3, REG-4, REG-7, REG-8, REG-9, REG-13, REG-37]
  - TP2: The UE answers the challenge with valid credentials. [AUTH-6]
  - TP3: The UE subscribes with its default identity, and accepts the NOTIFY. [SUB-1, SUB-2, SUB-3, SUB-7]

  **Readings**

  - In step 1 the UE finds the P-CSCF, from its configuration or over DHCP. That is left to the bench.
  - Annex C.2b says that the UE should name its unprotected port in step 2, so a wrong port gives only a warning.

  Scenario: The UE registers and subscribes under SIP Digest
    # Initial conditions
    Given the UE holds the home domain name, the public and private user identities, and SIP Digest credentials
    And the SS holds the same home domain name, public and private user identities, and SIP Digest credentials
    And the SS listens on the SIP default port 5060, for both UDP and TCP

    # Annex C.2b
    When step 2: the UE is switched on and sends its first REGISTER
    And step 3: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 4: the UE sends another REGISTER, with its Digest-MD5 credentials
    And step 5: the SS responds to the REGISTER with 200 OK
    And step 6: the UE sends a SUBSCRIBE for the reg event package
    And step 7: the SS responds to the SUBSCRIBE with 200 OK
    And step 8: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 9: the UE responds to the NOTIFY with 200 OK

    # Checks, from Annex C.2b and Annex A
    Then the REGISTER of step 2 matches default message A.1.1, condition A14
    And the REGISTER of step 2 should name the unprotected port of the UE in Via and Contact
    And the REGISTER of step 4 matches default message A.1.1, condition A15
    And the SUBSCRIBE of step 6 matches default message A.1.4
    And the 200 OK of step 9 matches default message A.3.1
