@case:9.1 @3gpp @ts24.229:5.1.1.5.3
Feature: 9.1 Invalid behaviour: MAC parameter invalid

  Follows 3GPP TS 34.229-1 V14.7.0 (Release 14), clause 9.1.

  **9.1.1 Definition**

  Shows that the UE refuses a challenge that does not prove to come from its home network.

  **9.1.2 Conformance requirement**

  If the MAC in a challenge is wrong, the UE sends another REGISTER with an empty response and without auts. It offers
  new values in Security-Client, and builds no temporary security associations (TS 24.229 5.1.1.5.3).

  **9.1.3 Test purposes**

  - TP1: The UE refuses two challenges with a wrong MAC, each time in the clear and with a new security offer.
    [AUTH-7, AUTH-9, AUTH-10]
  - TP2: The UE then accepts a valid challenge, and completes its registration. [AUTH-1, AUTH-2]

  **Readings**

  - A.1.1 has an empty nonce in these requests, and TS 24.229 leaves it open. The nonce of the challenge is accepted too.
  - A UE gives up at the third invalid challenge in a row, so that of step 6 must have a valid SQN. If this is the first
    authentication of a run, the UE registers once beforehand, and the card tells its SQN.

  Scenario: The UE refuses two challenges with a wrong MAC, and then registers
    # 9.1.4 Initial conditions
    Given the UE is switched off, and will register with IMS security
    And the SS knows a sequence number that the card accepts

    # 9.1.4 Test procedure
    When step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose MAC is wrong
    And step 3: without security associations, the UE sends another REGISTER that refuses the challenge
    And step 4: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose MAC is wrong
    And step 5: without security associations, the UE sends another REGISTER that refuses the challenge
    And step 6: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 7: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 8: the SS responds with 200 OK over the new security associations
    And step 9: the UE sends a SUBSCRIBE for the reg event package
    And step 10: the SS responds to the SUBSCRIBE with 200 OK
    And step 11: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 12: the UE responds to the NOTIFY with 200 OK

    # 9.1.5 Test requirements
    Then the REGISTER of steps 3 and 5 came without security associations
    And the REGISTER of steps 3 and 5 matches default message A.1.1, condition A1, except for:
      | Header          | Part     | Value                       |
      | CSeq            | value    | the previous value plus 1   |
      | Call-ID         | callid   | as in the previous REGISTER |
      | Security-Client | spi-c    | new                         |
      | Security-Client | spi-s    | new                         |
      | Security-Client | port-c   | new                         |
      | Authorization   | response | empty                       |
      | Authorization   | auts     | absent                      |

    # Further checks, from Annex C.2 and Annex A
    And the REGISTER of step 1 matches default message A.1.1, condition A1
    And the REGISTER of step 7 matches default message A.1.1, condition A2
    And the SUBSCRIBE of step 9 matches default message A.1.4
    And the 200 OK of step 12 matches default message A.3.1
