@case:UE-RG-B-15-AKA @ipv6-ready @call @ts24.229:5.1.1.4.1
Feature: UE-RG-B-15-AKA Timer F fires for a re-registration

  Follows test UE-RG-B-15-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: When Timer F fires for its refresh, the UE discards all its dialogs and transactions, and signals nothing.
    [TS24229-5.1-177]
  - TP2: The UE should not try the same registrar again at once. [RFC3261-10.2-18]

  **References and requirements**

  TS 24.229 5.1.1.4.1. The source lists no requirement for running the test, but the UE must make a call.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-10-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too, and those of UE-RG-B-10-AKA on the call. Messages 1 to 13 have no
    observable result here, and a fault in them gives INCONC.
  - The example of message 14 has 30 seconds, and the reference tester sends 60. So does the SS.
  - The source lets Timer F run for 128 seconds, though its reference tester sends the BYE at once. Step 16A follows the
    source. A UE with a T1 of 500 ms has a Timer F of 32 seconds, which the SS tells from the copies of its REGISTER.
  - A BYE from 1 second before Timer F to 4 seconds after it gives FAIL. One at another time may have another cause, such
    as the lack of media, and gives INCONC. A new REGISTER in those 5 seconds draws a warning.
  - The shortened registration expires before Timer F fires. A UE that discards its dialogs for that reason passes too,
    and so does one that never answers a BYE. UE-RG-B-10-AKA shows that it does answer.
  - Under IMS AKA the source admits no response to the BYE at all, so even 481 gives FAIL.
  - The reference tester takes RFC3261-10.2-18 as met by the silence of step 18, and watches for no REGISTER. The SS
    watches for one in step 16A.
  - A deleted security association shows only with real ESP, so the case does not apply to any other bench.
  - A SUBSCRIBE that ends a subscription when Timer F fires is signalling too, and gives FAIL. So does any request in
    the call more than 132 seconds after step 16.

  Scenario: The UE silently discards its call when its refresh times out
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

    # Procedure: messages 9 to 13, the call
    And step 9: the user calls the far end, and the UE sends an INVITE
    And step 10: the SS responds to the INVITE with 100 Trying
    And step 11: the SS responds to the INVITE with 180 Ringing
    And step 12: the SS responds to the INVITE with 200 OK and an SDP answer
    And step 13: the UE sends an ACK

    # Procedure: messages 14 to 17
    When step 14: the SS sends a NOTIFY for the reg event package that asks for re-authentication, and shortens the expiration time to 60 seconds, with full state in its XML body
    And step 15: the UE responds to the NOTIFY with 200 OK
    And step 16: the UE sends a REGISTER for reregistration
    And step 16A: the SS never answers that REGISTER, and the UE sends no BYE when its Timer F fires, within 128 seconds
    And step 17: the SS sends a BYE in the dialog of the call

    # Observable result *1: TS24229-5.1-177 and RFC3261-10.2-18
    Then step 18: the UE does not respond to the BYE

    # Further checks, as the reference tester makes them
    And the 200 OK of step 15 matches generic_200-NOTIFY
    And the REGISTER of step 16 matches generic_re_REGISTER
