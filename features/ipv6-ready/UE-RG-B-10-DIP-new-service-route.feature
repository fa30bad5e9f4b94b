@case:UE-RG-B-10-DIP @ipv6-ready @call @ts24.229:5.1.1.4.1
Feature: UE-RG-B-10-DIP New Service-Route in a re-registration under SIP Digest

  Follows test UE-RG-B-10-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE stores the Service-Route of the 200 OK for its re-registration, and uses it in its next dialog.
    [TS24229-5.1-404]

  **References and requirements**

  TS 24.229 5.1.1.4.1. The source lists no requirement for running the test, but the UE must make a call.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-10-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too, and those of UE-RG-B-10-AKA on the call. Messages 1 to 8 have no
    observable result here, and a fault in them gives INCONC.
  - The refresh is challenged, as in UE-RG-B-2-DIP.
  - The case has no id of its own: TS24229-5.1-404 in generic_INVITE decides. The source names no time for step 9.
  - A UE that has missed the 200 OK of step 12 still has the old route. So the user calls 3 seconds later, and if the UE
    repeats its REGISTER after an INVITE with the old route, the result is INCONC.
  - S-CSCFa3 takes the place of S-CSCFa1 in Record-Route, and in the five Via values of the BYE.

  Scenario: The UE calls by the Service-Route of its latest registration with SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite
    And the UE can make a call

    # Message examples: the messages of the SS
    And the 200 OK of step 12 will follow the message example, with:
      | Header        | Part    | Value                             |
      | Contact       | expires | 600000                            |
      | Service-Route | value   | <sip:orig@s.a3.under.test.com;lr> |

    # Procedure: messages 1 to 8, as in UE-RG-B-1-DIP, but for the time granted
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK, and grants 60 seconds in the expires parameter of Contact
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 19
    When step 9: the UE refreshes its registration before it expires
    And step 10: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 11: the UE sends a REGISTER for authentication
    And step 12: the SS responds to the REGISTER with 200 OK
    And step 13: the user calls the far end, and the UE sends an INVITE
    And step 14: the SS responds to the INVITE with 100 Trying
    And step 15: the SS responds to the INVITE with 180 Ringing
    And step 16: the SS responds to the INVITE with 200 OK and an SDP answer
    And step 17: the UE sends an ACK
    And step 18: the SS sends a BYE
    And step 19: the UE responds to the BYE with 200 OK

    # Observable result
    Then the INVITE of step 13 matches generic_INVITE

    # Further checks, as the reference tester makes them
    And the REGISTER of step 9 matches generic_re_REGISTER
    And the REGISTER of step 11 matches generic_Auth_REGISTER
    And the ACK of step 17 matches generic_ACK
    And the 200 OK of step 19 matches generic_200-BYE
