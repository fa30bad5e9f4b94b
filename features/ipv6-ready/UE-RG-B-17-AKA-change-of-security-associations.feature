@case:UE-RG-B-17-AKA @ipv6-ready @call @ts24.229:5.1.1.5.1
Feature: UE-RG-B-17-AKA Change from the old security associations to the new ones

  Follows test UE-RG-B-17-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After a re-authentication, the UE sends its further messages over the new security associations.
    [TS24229-5.1-237, TS33203-7.4-1, TS33203-7.4-2]
  - TP2: The UE deletes the old set once it has had a message over the new one, and the transactions on the old one are
    over. [TS24229-5.1-240]

  **References and requirements**

  TS 24.229 5.1.1.5.1. The source lists no requirement for running the test, but the UE must make a call.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-10-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too, and those of UE-RG-B-10-AKA on the call. Messages 1 to 11 have no
    observable result here, and a fault in them gives INCONC.
  - The diagram puts message 17 on the old set. The list of steps and the reference tester put it on the new one, and so
    does the SS.
  - A UE that has missed message 17 rightly stays on the old set. So step 18 waits 3 seconds, and if the UE repeats its
    REGISTER after an ACK on the old set, the result is INCONC.
  - The reference tester sends message 22 at once. But a transaction over UDP lasts for up to 128 seconds after its final
    response, and the UE may keep the old set that long. Step 21A waits for that, and adds a margin.
  - The example of message 22 has the Call-ID of the first call. The SS begins a new dialog, as the reference tester does.
  - A UE that no INVITE reaches is silent in step 23 too. Step 23A rules that out, and makes the UE ring briefly.
  - A deleted security association shows only with real ESP, so the case does not apply to any other bench.

  Scenario: The UE moves a ringing call to its new security associations, and deletes the old ones
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite
    And the UE can make a call
    And the security associations use real ESP

    # Procedure: messages 1 to 8, as in UE-RG-B-1-AKA
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 11, after which the call is left ringing
    And step 9: the user calls the far end, and the UE sends an INVITE
    And step 10: the SS responds to the INVITE with 100 Trying
    And step 11: the SS responds to the INVITE with 180 Ringing

    # Procedure: messages 12 to 17, as 9 to 14 in UE-RG-B-3-AKA
    When step 12: the SS sends a NOTIFY for the reg event package that asks for re-authentication, and shortens the expiration time to 60 seconds, with full state in its XML body
    And step 13: the UE responds to the NOTIFY with 200 OK
    And step 14: the UE sends a REGISTER for reregistration
    And step 15: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 16: the UE sends a REGISTER for authentication
    And step 17: the SS responds with 200 OK over the new security associations

    # Procedure: messages 18 to 22
    And step 18: the SS responds to the INVITE with 200 OK and an SDP answer, over the security associations that the INVITE came on
    And step 19: the UE sends an ACK
    And step 20: the user hangs up, and the UE sends a BYE
    And step 21: the SS responds to the BYE with 200 OK
    And step 21A: the SS waits for 141 seconds
    And step 22: over the old security associations, the SS sends an INVITE outside any dialog

    # Observable result *1, with TS24229-5.1-237, TS33203-7.4-1 and TS33203-7.4-2
    Then the ACK of step 19 matches generic_ACK
    And the ACK of step 19 came over the newly established security associations
    And the security associations of step 19 have the server ports of the old ones, and other client ports

    # Observable result *2, with TS24229-5.1-237
    And the BYE of step 20 matches generic_BYE
    And the BYE of step 20 came over the newly established security associations

    # Observable result *3, with TS24229-5.1-237 and TS24229-5.1-240
    And step 23: the UE does not respond to the INVITE

    # Further checks, as the reference tester makes them
    And the 200 OK of step 13 matches generic_200-NOTIFY
    And the REGISTER of step 14 matches generic_re_REGISTER
    And the REGISTER of step 16 matches generic_Auth_REGISTER

    # Further checks of our own
    And step 23A: the UE responds to another such INVITE over the new security associations
