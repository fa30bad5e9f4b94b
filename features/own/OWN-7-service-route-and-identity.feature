@case:OWN-7 @own @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.4.1 @ts24.229:5.1.2A.1.1
Feature: OWN-7 The UE uses the Service-Route and the default identity that it was given

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  The UE keeps the Service-Route of each 200 OK for REGISTER, and routes new dialogs by it. The first associated identity
  is its default one, and a registered identity that is not listed is barred (TS 24.229 5.1.1.2.1, 5.1.1.4.1 and 5.1.2A.1.1).

  **Test purposes**

  - TP1: The UE subscribes with a default identity and along a route that it cannot have known before.
    [REG-16, REG-17, SUB-2, SUB-4]
  - TP2: A Service-Route that comes with a refresh replaces the earlier one. [REREG-17]

  **Readings**

  - The SS sets up no calls, so the only new dialog that it can draw is a subscription. It ends the first one with the
    reason deactivated, after which a subscriber should try again at once (RFC 6665 4.1.3). That is its choice: if the
    UE does not, the scenario does not apply.
  - The SS waits before that NOTIFY, so that the UE has the new route even if copies of the 200 OK are lost.

  Scenario: The UE subscribes as the default identity, along a route of two hops
    Given the UE is switched off, and will register with IMS security
    And the 200 OK of step 4 will follow default message A.1.3, except for:
      | Header           | Part  | Value                                                          |
      | Service-Route    | value | <sip:edge.ims.example:6060;lr>, <sip:orig@core.ims.example;lr> |
      | P-Associated-URI | value | <sip:default.identity@ims.example>, <tel:+15555550123>         |
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    When step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS and the UE go on with Annex C.2 from its step 9
    Then the SUBSCRIBE of step 5 has the right contents in:
      | Header field |
      | Request-URI  |
      | From         |
      | To           |
      | Route        |

  Scenario: The UE takes a new Service-Route from a refresh
    Given the UE has discovered the P-CSCF and registered for 120 seconds with IMS security by the generic procedure of Annex C.2
    And the 200 OK of step 2 will follow default message A.1.3, except for:
      | Header        | Part  | Value                            |
      | Service-Route | value | <sip:orig@second.ims.example;lr> |
    And the NOTIFY of step 4 will follow default message A.1.6, except for:
      | Header             | Part           | Value       |
      | Subscription-State | substate-value | terminated  |
      | Subscription-State | reason         | deactivated |
    And step 1: the UE refreshes its registration before it expires
    When step 2: the SS responds to the REGISTER with 200 OK
    And step 3: the SS waits for 20 seconds
    And step 4: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 5: the UE responds to the NOTIFY with 200 OK
    And step 6: the UE subscribes again, as it should
    And step 7: the SS and the UE go on with Annex C.2 from its step 9
    Then the SUBSCRIBE of step 6 has the right contents in:
      | Header field |
      | Route        |

  Scenario: The UE registers and follows the Service-Route over WLAN
    Given the UE is attached over WLAN
    And the UE is switched off, and will register with IMS security
    When step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS and the UE go on with Annex C.2 from its step 9
    Then the REGISTER of step 3 has the right contents in:
      | Header field          |
      | P-Access-Network-Info |
    And the SUBSCRIBE of step 5 has the right contents in:
      | Header field |
      | Route        |
