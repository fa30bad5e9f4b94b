@case:UE-RG-B-18-AKA @ipv6-ready @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.2 @ts24.229:5.1.1.3 @ts24.229:5.1.1.5.1 @ts24.229:5.1.1.5.3
Feature: UE-RG-B-18-AKA A wrong MAC, and then 403

  Follows test UE-RG-B-18-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE refuses a challenge with a wrong MAC, over its existing security associations. [TS24229-5.1-247,
    TS24229-5.1-250, TS24229-5.1-251, TS24229-5.1-252, TS33203-6.1-26, TS33203-7.3-5]
  - TP2: After 403 (Forbidden), the UE treats the registration as failed, and begins an initial one over the old
    security associations. [TS24229-5.1-243, TS24229-5.1-244]
  - TP3: When that gets no response, the UE registers in the clear. [TS33203-7.4-9]

  **References and requirements**

  TS 24.229 5.1.1.2.1, 5.1.1.2.2, 5.1.1.3, 5.1.1.5.1 and 5.1.1.5.3. The source lists no requirement for running the
  test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 11 have no observable result here, and a fault in them
    gives INCONC.
  - The list of steps puts message 14 on temporary security associations, which the UE must not have built. The SS uses
    the existing ones, as the diagram and the reference tester do.
  - The example of message 13 mirrors the Security-Server of message 12. TS24229-5.1-191 wants that of message 2, and so
    does the SS.
  - Security-Client in message 13 must differ from the values in use. It may repeat that of message 11, as in the
    example; OWN-22 does not allow that.
  - The example of message 13 has the nonce of message 12. That of message 2, or an empty one, is accepted too.
  - The source gives no time for steps 15 and 17, and the reference tester waits 32 seconds. Step 17 follows Timer F of
    the UE, so the SS waits 300 seconds for each. Message 15 gives INCONC if it comes only after the shortened
    registration has expired.
  - The examples of messages 15 and 17 have a new Call-ID, CSeq 1 and a new Security-Client. None of that is demanded.
    Message 15 may have Security-Verify.
  - TS33203-7.4-9 is a SHOULD that the reference tester counts as an error, and so does the SS.
  - The reference tester spoils the MAC by overwriting the start of its previous nonce. The SS makes a new challenge, in
    which only the MAC is wrong.

  Scenario: The UE refuses a wrong MAC, tries its old security associations after 403, and then registers in the clear
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the body of the NOTIFY of step 9 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="active">
          <contact id="76" state="active" event="shortened" expires="60">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """
    And the 401 Unauthorized of step 12 will follow the message example, with:
      | Header          | Part   | Value                  |
      | Security-Server | spi-c  | new                    |
      | Security-Server | spi-s  | new                    |
      | Security-Server | port-c | new                    |
      | Security-Server | port-s | as in the previous 401 |
    And the 401 Unauthorized of step 18 will follow the message example, with:
      | Header          | Part   | Value                  |
      | Security-Server | spi-c  | new                    |
      | Security-Server | spi-s  | new                    |
      | Security-Server | port-c | new                    |
      | Security-Server | port-s | as in the previous 401 |
    And the 200 OK of step 20 will follow the message example, with:
      | Header  | Part    | Value  |
      | Contact | expires | 600000 |
    And the NOTIFY of step 23 will follow the message example, with:
      | Header | Part  | Value |
      | CSeq   | value | 1     |
    And the body of the NOTIFY of step 23 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="0" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="active">
          <contact id="76" state="active" event="registered">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """

    # Procedure: messages 1 to 11, as in UE-RG-B-3-AKA
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK
    And step 9: the SS sends a NOTIFY for the reg event package that asks for re-authentication, and shortens the expiration time to 60 seconds, with full state in its XML body
    And step 10: the UE responds to the NOTIFY with 200 OK
    And step 11: the UE sends a REGISTER for reregistration

    # Procedure: messages 12 to 24
    When step 12: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose MAC is wrong
    And step 13: the UE sends another REGISTER, refusing the challenge
    And step 14: the SS responds to the REGISTER with 403 Forbidden
    And step 15: the UE sends a REGISTER for an initial registration
    And step 16: the SS leaves that REGISTER and its retransmissions unanswered
    And step 17: the UE sends a REGISTER for an initial registration
    And step 18: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 19: the UE sends a REGISTER for authentication
    And step 20: the SS responds with 200 OK over the new security associations
    And step 21: the UE sends a SUBSCRIBE for the reg event package
    And step 22: the SS responds to the SUBSCRIBE with 200 OK
    And step 23: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 24: the UE responds to the NOTIFY with 200 OK

    # Observable result at step 13, with TS24229-5.1-247, -250, -251 and -252, TS33203-6.1-26 and -7.3-5, and RFC3261-8.1-62 and -21.4-1
    Then the REGISTER of step 13 matches generic_re_REGISTER without TS24229-5.1-187
    And the REGISTER of step 13 came over the existing security associations

    # Observable result at step 15, with TS24229-5.1-243 and -244, and RFC3261-21.4-1
    And the REGISTER of step 15 matches generic_REGISTER
    And the REGISTER of step 15 came over the existing security associations

    # Observable results from step 17, with TS33203-7.4-9
    And the REGISTER of step 17 came without security associations
    And the REGISTER of step 17 matches generic_REGISTER
    And the REGISTER of step 19 matches generic_Auth_REGISTER
    And the SUBSCRIBE of step 21 matches generic_SUBSCRIBE
    And the 200 OK of step 24 matches generic_200-NOTIFY

    # Further checks: the security associations, from the generic observable results
    And the REGISTER of step 19 came over the new security associations
    And the SUBSCRIBE of step 21 came over the newly established security associations
