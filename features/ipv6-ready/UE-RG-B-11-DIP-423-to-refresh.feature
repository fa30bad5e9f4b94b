@case:UE-RG-B-11-DIP @ipv6-ready @ts24.229:5.1.1.4.1
Feature: UE-RG-B-11-DIP 423 to a refresh under SIP Digest

  Follows test UE-RG-B-11-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After 423 (Interval Too Brief) to its refresh, the UE sends another that asks for at least Min-Expires.
    [TS24229-5.1-171, RFC3261-21.4-1]

  **References and requirements**

  TS 24.229 5.1.1.4.1. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 9 have no observable result here, and a fault in them
    gives INCONC.
  - The source gives no time for step 9. Any refresh within the 60 seconds will do; UE-RG-B-2-DIP judges its time.
  - Min-Expires is what the UE has to ask for anyway, so any UE that tries again meets it. The case is kept as it is.
    OWN-28 shows the requirement, with a Min-Expires of 800000.
  - RFC3261-21.4-1 asks for a changed request. A new CSeq is change enough, as the expiration time may stay.
  - Message 13 has no observable result in the source. The SS judges it as a further check, as the reference tester
    does.
  - Message 14 grants 600000 seconds, as in the example. The reference tester grants 60.

  Scenario: The UE tries again after 423 to its refresh under SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the 200 OK of step 14 will follow the message example, with:
      | Header  | Part    | Value  |
      | Contact | expires | 600000 |

    # Procedure: messages 1 to 9, of which 1 to 8 are as in UE-RG-B-1-DIP, but for the time in message 4
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK, and grants 60 seconds in the expires parameter of Contact
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK
    And step 9: the UE refreshes its registration before it expires

    # Procedure: messages 10 to 14
    When step 10: the SS responds with 423 Interval Too Brief and a Min-Expires of 600000 seconds
    And step 11: the UE sends another REGISTER, asking for more time
    And step 12: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 13: the UE sends a REGISTER for authentication
    And step 14: the SS responds to the REGISTER with 200 OK

    # Observable result, with TS24229-5.1-171 and RFC3261-21.4-1
    Then the REGISTER of step 11 matches generic_re_REGISTER

    # Further checks of our own
    And the REGISTER of step 13 matches generic_Auth_REGISTER
