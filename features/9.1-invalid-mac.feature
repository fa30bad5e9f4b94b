@case:9.1 @ts24.229:5.1.1.5.3
Feature: 9.1 Invalid behaviour: MAC parameter invalid

  Follows 3GPP TS 34.229-1 V14.7.0 (Release 14), clause 9.1.

  **Definition**

  Shows that the UE refuses a challenge that does not prove to come from its home network.

  **Conformance requirement**

  If the MAC in a challenge is wrong, the UE sends another REGISTER with an empty response and without auts. It offers
  new values in Security-Client, and builds no temporary security associations (TS 24.229 5.1.1.5.3).

  **Test purposes**

  - TP1: The UE refuses two challenges with a wrong MAC, each time in the clear and with a new security offer.
    [AUTH-7, AUTH-9, AUTH-10]
  - TP2: The UE then accepts a valid challenge, and completes its registration. [AUTH-1, AUTH-2]

  **Readings**

  - A.1.1 has an empty nonce in these requests, and TS 24.229 leaves it open. The nonce of the challenge is accepted too.

  Scenario: The UE refuses two challenges with a wrong MAC, and then registers
    # Initial conditions
    Given the UE is switched off, and will register with IMS security

    # Test procedure
    When step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS answers with 401 Unauthorized and a challenge whose MAC is wrong
    And step 3: the UE sends another REGISTER, refusing the challenge
    And step 4: the SS answers with 401 Unauthorized and a challenge whose MAC is wrong
    And step 5: the UE sends another REGISTER, refusing the challenge
    And step 6: the SS answers with 401 Unauthorized and a new AKAv1-MD5 challenge
    And step 7: the UE sends another REGISTER, with its credentials
    And step 8: the SS answers with 200 OK over the new security associations
    And step 9: the UE sends a SUBSCRIBE for its registration state
    And step 10: the SS answers the SUBSCRIBE with 200 OK
    And step 11: the SS sends a NOTIFY with full state, in which the UE is registered
    And step 12: the UE answers the NOTIFY with 200 OK

    # Test requirements
    Then the REGISTER of step 1 matches default message A.1.1, condition A1
    And the REGISTER of steps 3 and 5 came without security associations
    And the REGISTER of steps 3 and 5 matches default message A.1.1, condition A1, except for:
      | Header          | Part     | Value                       |
      | CSeq            | value    | the previous value plus 1   |
      | Call-ID         | callid   | as in the previous REGISTER |
      | Security-Client | spi-c    | new                         |
      | Security-Client | spi-s    | new                         |
      | Security-Client | port-c   | new                         |
      | Authorization   | response | empty                       |
      | Authorization   | auts     | absent                      |
    And the REGISTER of step 7 came over the temporary security associations
    And the REGISTER of step 7 matches default message A.1.1, condition A2
    And the SUBSCRIBE of step 9 matches default message A.1.4
    And the 200 OK of step 12 matches default message A.3.1
