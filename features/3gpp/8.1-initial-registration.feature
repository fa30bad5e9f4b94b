@case:8.1 @3gpp @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.2 @ts24.229:5.1.1.3 @ts24.229:5.1.1.5.1
Feature: 8.1 Initial registration

  Follows 3GPP TS 34.229-1 V14.7.0 (Release 14), clause 8.1.

  **8.1.1 Definition**

  Shows that the UE registers with IMS security, and then subscribes to the state of its registration.

  **8.1.2 Conformance requirement**

  The UE takes its identities from the UICC and offers its security parameters in an unprotected REGISTER. It answers
  a valid challenge over temporary security associations. Once registered, it subscribes to the reg event package over
  the associations that it has just established (TS 24.229 5.1.1.2, 5.1.1.3 and 5.1.1.5.1).

  **8.1.3 Test purposes**

  - TP1: The first REGISTER holds the right identities, addresses and security offer.
    [REG-1, REG-2, REG-3, REG-4, REG-6, REG-7, REG-8, REG-9, REG-11, REG-12]
  - TP2: The UE answers the challenge correctly, with the ports that were announced and the algorithm that the SS
    prefers. [AUTH-1, AUTH-2, AUTH-3, AUTH-4, AUTH-5, SA-1]
  - TP3: The UE subscribes with its default identity along the Service-Route, and accepts the NOTIFY.
    [SUB-1, SUB-2, SUB-3, SUB-4, SUB-7, SUB-9, REG-16, REG-17]

  **Readings**

  - Steps 1 to 3 of the source set up the bearer and find the P-CSCF. They hold no SIP message, and are left to the bench.
  - Later releases of TS 33.203 have dropped HMAC-MD5-96. A UE that does not offer it gets INCONC in that round, not FAIL.

  Scenario Outline: The UE registers and subscribes, with <algorithm>
    # 8.1.4 Initial conditions
    Given the UE is switched off, and will register with IMS security
    And the SS listens on the SIP default port 5060, for both UDP and TCP
    And the SS prefers the integrity algorithm <algorithm>

    # 8.1.4 Test procedure
    When step 4: the UE is switched on and sends its first REGISTER
    And step 5: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 6: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 7: the SS responds with 200 OK over the new security associations
    And step 8: over the newly established security associations, the UE sends a SUBSCRIBE for the reg event package
    And step 9: the SS responds to the SUBSCRIBE with 200 OK
    And step 10: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 11: the UE responds to the NOTIFY with 200 OK

    # 8.1.5 Test requirements
    Then the REGISTER of step 4 came without security associations
    And the REGISTER of step 4 matches default message A.1.1, condition A1
    And the REGISTER of step 6 came over the temporary security associations
    And the REGISTER of step 6 matches default message A.1.1, condition A2
    And the SUBSCRIBE of step 8 came over the newly established security associations
    And the SUBSCRIBE of step 8 matches default message A.1.4

    # Further checks, from Annex C.2 and Annex A
    And the 200 OK of step 11 came over the newly established security associations
    And the 200 OK of step 11 matches default message A.3.1

    Examples:
      | algorithm     |
      | HMAC-MD5-96   |
      | HMAC-SHA-1-96 |
