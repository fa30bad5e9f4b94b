@case:UE-RG-B-7-DIP @ipv6-ready @ts24.229:5.1.1.2.1
Feature: UE-RG-B-7-DIP 423 to the first REGISTER under SIP Digest

  Follows test UE-RG-B-7-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After 423 (Interval Too Brief), the UE sends another REGISTER that asks for at least Min-Expires.
    [TS24229-5.1-61, RFC3261-21.4-1]

  **References and requirements**

  TS 24.229 5.1.1.2. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Message 1 has no observable result here, and a fault in it gives
    INCONC.
  - Min-Expires is what the UE has to ask for anyway, so any UE that tries again meets it. The case is kept as it is.
    OWN-28 shows the requirement, with a Min-Expires of 800000.
  - RFC3261-21.4-1 asks for a changed request. A new CSeq is change enough, as the expiration time may stay.
  - The example of message 3 has a new From tag, which is not demanded. It keeps the Call-ID, and CSeq then has to rise by
    one. A new Call-ID gives a warning.
  - The source ends with message 6. The SS serves the SUBSCRIBE that follows, and does not judge it.

  Scenario: The UE tries again after 423 to its first REGISTER under SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the 200 OK of step 6 will follow the message example, with:
      | Header  | Part    | Value  |
      | Contact | expires | 600000 |

    # Procedure: message 1
    And step 1: the UE is switched on and sends its first REGISTER

    # Procedure: messages 2 to 6
    When step 2: the SS responds with 423 Interval Too Brief and a Min-Expires of 600000 seconds
    And step 3: the UE sends another REGISTER, asking for more time
    And step 4: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 5: the UE sends a REGISTER for authentication
    And step 6: the SS responds to the REGISTER with 200 OK

    # Observable results, with TS24229-5.1-61 and RFC3261-21.4-1 at step 3
    Then the REGISTER of step 3 matches generic_REGISTER
    And the REGISTER of step 5 matches generic_Auth_REGISTER
