@case:UE-RG-B-10-AKA @ipv6-ready @call @ts24.229:5.1.1.4.1
Feature: UE-RG-B-10-AKA New Service-Route in a re-registration

  Follows test UE-RG-B-10-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE stores the Service-Route of the 200 OK for its re-registration, and uses it in its next dialog.
    [TS24229-5.1-404]

  **References and requirements**

  TS 24.229 5.1.1.4.1. The source lists no requirement for running the test, but the UE must make a call.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA. The UE calls UEa2, in another network. The SS plays it and the nodes on the way, which
  appear only in header fields.

  | Item     | Name                             | Address                  |
  | -------- | -------------------------------- | ------------------------ |
  | UEa2     | sip:UEa2_public_1@under.test.com | 3ffe:501:ffff:2000::1000 |
  | P-CSCFa2 | sip:p.a2.under.test.com          | 3ffe:501:ffff:200::10    |
  | S-CSCFa2 | sip:s.a2.under.test.com          | 3ffe:501:ffff:200::30    |
  | S-CSCFa3 | sip:s.a3.under.test.com          | 3ffe:501:ffff:300::30    |

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The call has no preconditions, no reliable provisional responses and no session timer. The SS sends no media, and
    checks none. Its SDP answer is PCMU, whatever the offer. The source gives the name of UEa2 there, and the SS its own
    address, so that no media leaves the bench.
  - The source has no step for the user, who has to make the call. Without an INVITE, the result is INCONC. So it is if
    the UE ends the call while a step still needs it.
  - The SS takes a call to any URI, so that a UE that can dial only numbers is tested too.
  - RFC4566-5-3, the required lines of SDP, is a MUST that the reference tester counts as a warning. Here it gives FAIL.
    RFC4566-5.3-4 is not judged, as only the UE knows whether the name of its session means something.
  - The case has no id of its own: TS24229-5.1-404 in generic_INVITE decides. The source names no time for step 9.
  - A UE that has missed the 200 OK of step 10 still has the old route. So the user calls 3 seconds later, and if the UE
    repeats its REGISTER after an INVITE with the old route, the result is INCONC.
  - S-CSCFa3 takes the place of S-CSCFa1 in Record-Route, and in the five Via values of the BYE.

  Scenario: The UE calls by the Service-Route of its latest registration
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite
    And the UE can make a call

    # Message examples: the messages of the SS
    And the 200 OK of step 10 will follow the message example, with:
      | Header        | Part    | Value                             |
      | Contact       | expires | 600000                            |
      | Service-Route | value   | <sip:orig@s.a3.under.test.com;lr> |

    # Procedure: messages 1 to 8, as in UE-RG-B-1-AKA, but for the time granted
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK, and grants 60 seconds in the expires parameter of Contact
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 17
    When step 9: the UE refreshes its registration before it expires
    And step 10: the SS responds to the REGISTER with 200 OK
    And step 11: the user calls the far end, and the UE sends an INVITE
    And step 12: the SS responds to the INVITE with 100 Trying
    And step 13: the SS responds to the INVITE with 180 Ringing
    And step 14: the SS responds to the INVITE with 200 OK and an SDP answer
    And step 15: the UE sends an ACK
    And step 16: the SS sends a BYE
    And step 17: the UE responds to the BYE with 200 OK

    # Observable result
    Then the INVITE of step 11 matches generic_INVITE

    # Further checks, as the reference tester makes them
    And the REGISTER of step 9 matches generic_re_REGISTER
    And the ACK of step 15 matches generic_ACK
    And the 200 OK of step 17 matches generic_200-BYE
