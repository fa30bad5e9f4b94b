@case:OWN-21 @own @ts24.229:5.1.1.5.1
Feature: OWN-21 401 without a usable Security-Server

  A scenario of this suite, and not a 3GPP test case. UE-RG-B-16-AKA of IPv6 Ready has the same subject. As far as we
  know, so has test case 6.8 of TS 34.229-5.

  **Conformance requirement**

  If a 401 has no Security-Server, or one that lacks a parameter which the security associations need, the UE gives up
  the authentication. It sends a new REGISTER with a new Call-ID (TS 24.229 5.1.1.5.1).

  **Test purposes**

  - TP1: The UE does not answer such a challenge, but begins again under a new Call-ID. [AUTH-16]
  - TP2: The UE then accepts a complete challenge. [AUTH-1, AUTH-2]

  **Readings**

  - The clause gives no time for step 3. The SS waits for 300 seconds. But a REGISTER after more than 120 seconds may be
    due to Timer F, and gives INCONC.
  - The card checks a challenge before the UE reads Security-Server, so that of step 2 must have a valid SQN. If this is
    the first authentication of a run, the UE registers once beforehand, and the card tells its SQN.

  Scenario Outline: The UE begins again after a 401 with <subject>
    Given the UE is switched off, and will register with IMS security
    And the SS knows a sequence number that the card accepts
    And step 1: the UE is switched on and sends its first REGISTER
    When step 2: the SS responds with a 401 Unauthorized that holds a valid AKAv1-MD5 challenge, <flaw>
    And step 3: the UE gives up the authentication, and sends a REGISTER for an initial registration
    And step 4: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 5: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 6: the SS responds with 200 OK over the new security associations
    Then the REGISTER of step 3 has a new Call-ID
    And the REGISTER of step 3 came without security associations
    And the REGISTER of step 3 matches default message A.1.1, condition A1
    And the REGISTER of step 5 matches default message A.1.1, condition A2

    Examples:
      | subject                       | flaw                                |
      | no Security-Server            | but no Security-Server              |
      | an incomplete Security-Server | and a Security-Server without spi-s |
