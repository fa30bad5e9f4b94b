@case:UE-RG-B-5-DIP @ipv6-ready @ts24.229:5.1.1.7
Feature: UE-RG-B-5-DIP Network-initiated de-registration, rejected under SIP Digest

  Follows test UE-RG-B-5-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE answers the NOTIFY that rejects its registration. [RFC3261-8.2-37, RFC3261-8.2-39]
  - TP2: It then releases its dialogs. [TS24229-5.1-343]

  **References and requirements**

  TS 24.229 5.1.1.7. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The only dialog is the subscription, which Subscription-State in message 9 ends too. So a UE passes that heeds this
    header field and never reads the body. OWN-2 shows whether a UE acts on the body.
  - The reference tester fails only a 200 OK in step 12. We follow the profile, in which any 2xx fails.

  Scenario: The UE lets go of its registration over IPv6 after it is rejected, with SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the NOTIFY of step 9 will follow the message example, with:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | reason         | rejected   |
    And the body of the NOTIFY of step 9 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="terminated">
          <contact id="76" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """
    And the NOTIFY of step 11 will follow the message example, with:
      | Header             | Part           | Value      |
      | CSeq               | value          | 3          |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | reason         | rejected   |
    And the body of the NOTIFY of step 11 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="2" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="terminated">
          <contact id="76" state="terminated" event="rejected">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """

    # Procedure: messages 1 to 8, as in UE-RG-B-1-DIP
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds to the REGISTER with 200 OK
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 11
    When step 9: the SS sends a NOTIFY for the reg event package with full state, in which the registration and the contact are terminated with the event rejected
    And step 10: the UE responds to the NOTIFY with 200 OK
    And step 11: though the registration has ended, the SS sends a NOTIFY with full state, in which the registration and the contact are terminated with the event rejected

    # Message 12, with the observable result TS24229-5.1-343
    And step 12: the UE leaves the NOTIFY unanswered for 32 seconds, or responds with a status of 300 or more

    # Observable result of step 10
    Then the 200 OK of step 10 matches generic_200-NOTIFY
