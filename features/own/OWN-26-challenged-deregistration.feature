@case:OWN-26 @own @ts24.229:5.1.1.6.1 @ts24.229:5.1.1.5.1 @ts24.229:5.1.1.5.4
Feature: OWN-26 401 to a de-registration

  A scenario of this suite, and not a 3GPP test case. UE-RG-B-21-AKA and UE-RG-B-4-DIP of IPv6 Ready have the same subject.

  **Conformance requirement**

  The UE answers a 401 to its de-registration as it would any challenge (TS 24.229 5.1.1.6.1, with 5.1.1.5.1 under IMS
  security and 5.1.1.5.4 under SIP Digest).

  **Test purposes**

  - TP1: The UE authenticates, and still asks for 0 seconds. [UDEREG-6, UDEREG-1]

  **Readings**

  - The UE has to stay on for the challenge. If it de-registers only as it loses power, it may never see the 401.

  Scenario: The UE authenticates its de-registration under IMS security
    Given the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    And step 1: the user makes the UE de-register
    And step 2: the UE sends a REGISTER that asks for 0 seconds
    When step 3: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 4: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 5: the SS responds with 200 OK over the new security associations
    Then the REGISTER of step 4 matches default message A.1.1, condition A2

  Scenario: The UE authenticates its de-registration under SIP Digest
    Given the UE has discovered the P-CSCF and registered with SIP Digest by the generic procedure of Annex C.2b
    And step 1: the user makes the UE de-register
    And step 2: the UE sends a REGISTER that asks for 0 seconds
    When step 3: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 4: the UE sends another REGISTER, with its Digest-MD5 credentials
    And step 5: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of step 4 matches default message A.1.1, condition A15
