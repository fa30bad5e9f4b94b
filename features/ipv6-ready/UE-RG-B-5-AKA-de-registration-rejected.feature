@case:UE-RG-B-5-AKA @ipv6-ready @ts24.229:5.1.1.7
Feature: UE-RG-B-5-AKA Network-initiated de-registration, rejected

  Follows test UE-RG-B-5-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE answers the NOTIFY that rejects its registration. [RFC3261-8.2-37, RFC3261-8.2-39]
  - TP2: It then releases its dialogs, and deletes its security associations. [TS24229-5.1-343, TS24229-5.1-344,
    TS24229-5.1-345, TS24229-5.1-346]

  **References and requirements**

  TS 24.229 5.1.1.7. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The reference tester sends message 11 at once, but TS24229-5.1-346 lets the security associations live until Timer J
    of message 9 has fired, after 128 seconds. Step 10A is ours, and waits that out with a margin.
  - The reference tester fails only a 200 OK in step 12. We follow the profile, in which any response fails.
  - A deleted security association shows only with real ESP, so the case does not apply to any other bench.
  - Message 11 goes over the security associations of the registration that has ended.

  Scenario: The UE lets go of its registration over IPv6 after it is rejected
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite
    And the security associations use real ESP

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

    # Procedure: messages 1 to 8, as in UE-RG-B-1-AKA
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 11
    When step 9: the SS sends a NOTIFY for the reg event package with full state, in which the registration and the contact are terminated with the event rejected
    And step 10: the UE responds to the NOTIFY with 200 OK
    And step 10A: the SS waits for 141 seconds
    And step 11: though the registration has ended, the SS sends a NOTIFY with full state, in which the registration and the contact are terminated with the event rejected

    # Message 12, with the observable results TS24229-5.1-343 to TS24229-5.1-346
    And step 12: the UE leaves the NOTIFY unanswered for 32 seconds, or returns an ICMP error

    # Observable result of step 10
    Then the 200 OK of step 10 matches generic_200-NOTIFY

    # Further checks of our own
    And the 200 OK of step 10 came over the existing security associations
