@case:UE-RG-B-9-AKA @ipv6-ready @ts24.229:5.1.1.3
Feature: UE-RG-B-9-AKA 481 to a re-subscription

  Follows test UE-RG-B-9-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After 481 to the refresh of its subscription, the UE ends that dialog and makes a new subscription. [SUB-14,
    RFC3261-12.2-23, TS24229-5.1-123, TS24229-5.1-127, TS24229-5.1-404]

  **References and requirements**

  TS 24.229 5.1.1.3. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 9 have no observable result here, and a fault in them
    gives INCONC.
  - Step 9 may come at any time before the subscription expires. UE-RG-B-8-AKA judges its time.
  - RFC3261-12.2-23 is a SHOULD, and is taken as met if the SUBSCRIBE of step 11 has a new Call-ID, as by the reference
    tester.
  - The source gives no time for step 11, and the reference tester waits 32 seconds. The SS waits for 300. But a
    SUBSCRIBE that comes only when the old subscription has run out shows nothing, and gives INCONC. OWN-18 leaves a UE
    more time.

  Scenario: The UE subscribes afresh over IPv6 after a 481
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the NOTIFY of step 7 will follow the message example, with:
      | Header             | Part           | Value  |
      | Subscription-State | substate-value | active |
      | Subscription-State | expires        | 60     |
    And the NOTIFY of step 13 will follow the message example, with:
      | Header | Part  | Value |
      | CSeq   | value | 1     |
    And the body of the NOTIFY of step 13 will be:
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

    # Procedure: messages 1 to 9, as in UE-RG-B-8-AKA
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK, and grants 60 seconds in Expires
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK
    And step 9: the UE sends a SUBSCRIBE in the same dialog before its subscription expires

    # Procedure: messages 10 to 14
    When step 10: the SS responds with 481 Subscription Does Not Exist
    And step 11: the UE sends a SUBSCRIBE for the reg event package
    And step 12: the SS responds to the SUBSCRIBE with 200 OK, and grants 600000 seconds in Expires
    And step 13: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 14: the UE responds to the NOTIFY with 200 OK

    # Observable results, with RFC3261-12.2-23 at step 11
    Then the SUBSCRIBE of step 11 matches generic_SUBSCRIBE
    And the 200 OK of step 14 matches generic_200-NOTIFY

    # Further checks: the security associations, from the generic observable results
    And the SUBSCRIBE of step 11 came over the existing security associations

    # Further checks of our own
    And the 200 OK of step 14 came over the existing security associations
