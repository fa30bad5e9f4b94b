@case:9.2 @3gpp @ts24.229:5.1.1.5.3
Feature: 9.2 Invalid behaviour: SQN out of range

  Follows 3GPP TS 34.229-1 V14.7.0 (Release 14), clause 9.2.

  **9.2.1 Definition**

  Shows that the UE asks for resynchronisation when the sequence number of a challenge is out of range.

  **9.2.2 Conformance requirement**

  If the SQN in a challenge is out of range, the UE sends another REGISTER with auts. It offers new values in
  Security-Client, and builds no temporary security associations (TS 24.229 5.1.1.5.3).

  **9.2.3 Test purposes**

  - TP1: The UE refuses the challenge in the clear, with auts and a new security offer. [AUTH-8, AUTH-9, AUTH-10]
  - TP2: The UE then accepts a valid challenge, and completes its registration. [AUTH-1, AUTH-2]

  **Readings**

  - The purposes and the message contents of the source disagree on auts. We follow the message contents and TS 24.229:
    it must be present. Its value is not checked.
  - The source's row for the nonce points to the opaque value. We take the nonce of the 401.
  - The source sets the AMF that makes a test card resynchronise. The SS also sets SQN to 0, so that any card does.

  Scenario: The UE asks for resynchronisation, and then registers
    # 9.2.4 Initial conditions
    Given the UE is switched off, and will register with IMS security

    # 9.2.4 Test procedure
    When step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose SQN is out of range, with AMF set to AMFRESYNCH
    And step 3: without security associations, the UE sends another REGISTER that refuses the challenge
    And step 4: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 5: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 6: the SS and the UE go on with Annex C.2 from its step 7

    # 9.2.5 Test requirements
    Then the REGISTER of step 3 came without security associations
    And the REGISTER of step 3 matches default message A.1.1, condition A1, except for:
      | Header          | Part   | Value                       |
      | CSeq            | value  | the previous value plus 1   |
      | Call-ID         | callid | as in the previous REGISTER |
      | Security-Client | spi-c  | new                         |
      | Security-Client | spi-s  | new                         |
      | Security-Client | port-c | new                         |
      | Authorization   | nonce  | as in the 401               |
      | Authorization   | opaque | as in the 401               |
      | Authorization   | auts   | present                     |

    # Further checks, from Annex C.2 and Annex A
    And the REGISTER of step 1 matches default message A.1.1, condition A1
    And the REGISTER of step 5 matches default message A.1.1, condition A2
