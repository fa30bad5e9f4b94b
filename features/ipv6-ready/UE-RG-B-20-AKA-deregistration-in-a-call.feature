@case:UE-RG-B-20-AKA @ipv6-ready @call @ts24.229:5.1.1.6.1
Feature: UE-RG-B-20-AKA User-initiated de-registration and dialog release

  Follows test UE-RG-B-20-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: Before it de-registers, the UE releases the dialogs of that identity. [TS24229-5.1-292]
  - TP2: The UE keeps the dialog of its last subscription to the reg event package. [TS24229-5.1-293, TS24229-5.1-294,
    TS24229-5.1-295]

  **References and requirements**

  TS 24.229 5.1.1.6.1. The source lists no requirement for running the test, but the UE must make a call.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-10-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too, and those of UE-RG-B-10-AKA on the call. Messages 1 to 13 have no
    observable result here, and a fault in them gives INCONC.
  - A de-registration ahead of the BYE gives FAIL. If the BYE follows so late that the path may have lost its first copy,
    the result is INCONC. The UE need not wait for the response to its BYE.
  - Step 19 has no duration. The SS watches from step 14 to step 20, as the reference tester does.
  - TS 34.229-5 lets a UE end its subscription before it de-registers. This case forbids that, and we follow it.

  Scenario: The UE ends its call before it de-registers, and keeps its subscription
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite
    And the UE can make a call

    # Message examples: the messages of the SS
    And the 200 OK of step 21 will follow the message example, with:
      | Header           | Part    | Value                             |
      | Contact          | expires | 0                                 |
      | Path             | value   | <sip:term@p.a1.under.test.com;lr> |
      | Service-Route    | value   | <sip:orig@s.a1.under.test.com;lr> |
      | P-Associated-URI | value   | empty                             |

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

    # Procedure: messages 14 to 21. Step 15 has TS24229-5.1-292, and step 19 has TS24229-5.1-293 to -295 (*3).
    When step 14: the user makes the UE de-register
    And step 15: the UE sends a BYE before it de-registers
    And step 16: while the BYE is still unanswered, the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 17: the UE responds to the NOTIFY with 200 OK
    And step 18: the SS responds to the BYE with 200 OK
    And step 19: the UE sends no SUBSCRIBE with Expires 0 before it de-registers
    And step 20: the UE sends a REGISTER that asks for 0 seconds
    And step 21: the SS responds to the REGISTER with 200 OK

    # Observable results *1, *2 and *4
    Then the BYE of step 15 matches generic_BYE
    And the 200 OK of step 17 matches generic_200-NOTIFY
    And the REGISTER of step 20 matches generic_de_REGISTER
