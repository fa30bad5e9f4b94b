@case:OWN-18 @own @ts24.229:5.1.1.3
Feature: OWN-18 The subscription is refreshed, and made afresh after a 481

  A scenario of this suite, and not a 3GPP test case. UE-RG-B-8 and UE-RG-B-9 of IPv6 Ready have the same subjects.

  **Conformance requirement**

  The UE refreshes its subscription to the reg event package at half time if it was granted up to 1200 seconds, and
  otherwise 600 seconds before it expires. If the refresh gets a 481, the UE subscribes afresh (TS 24.229 5.1.1.3).

  **Test purposes**

  - TP1: The UE refreshes its subscription at the time that each grant calls for. [SUB-13]
  - TP2: The refresh stays within the dialog of the subscription. [DIALOG-1]
  - TP3: After a 481 to the refresh, the UE makes a new subscription. [SUB-14]

  **Readings**

  - Default message A.1.4 is for a SUBSCRIBE that begins a dialog. In a refresh, the Request-URI, Route, From, To, Call-ID
    and CSeq are judged by RFC 3261 12.2.1.1 instead, and the value of Expires is not judged.
  - The NOTIFY gives the time of the subscription again, and the UE may count from that.
  - The first scenario grants two times, so that a UE with one fixed interval cannot meet both.
  - The clause gives no time for the SUBSCRIBE after a 481. The SS waits for 300 seconds. One that comes only when the
    old subscription has run out, about 90 seconds after the 481, shows nothing and gives INCONC.

  Scenario Outline: The UE refreshes its subscription in time under <security>
    Given the UE has discovered the P-CSCF and registered with <security> by the generic procedure of Annex <annex>, up to its step <registered>
    And step 1: the UE sends a SUBSCRIBE for the reg event package
    When step 2: the SS responds to the SUBSCRIBE with 200 OK, and grants 120 seconds in Expires
    And step 3: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 4: the UE responds to the NOTIFY with 200 OK
    And step 5: the UE sends a SUBSCRIBE in the same dialog 60 seconds after the last 200 OK for SUBSCRIBE
    And step 6: the SS responds to the SUBSCRIBE with 200 OK, and grants 1800 seconds in Expires
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK
    And step 9: the UE sends a SUBSCRIBE in the same dialog 1200 seconds after the last 200 OK for SUBSCRIBE
    And step 10: the SS responds to the SUBSCRIBE with 200 OK
    Then the SUBSCRIBE of steps 5 and 9 matches default message A.1.4

    Examples:
      | security     | annex | registered |
      | IMS security | C.2   | 7          |
      | SIP Digest   | C.2b  | 5          |
      | GIBA         | C.2a  | 5          |

  Scenario Outline: The UE subscribes afresh after a 481 under <security>
    Given the UE has discovered the P-CSCF and registered with <security> by the generic procedure of Annex <annex>, up to its step <registered>
    And step 1: the UE sends a SUBSCRIBE for the reg event package
    And step 2: the SS responds to the SUBSCRIBE with 200 OK, and grants 180 seconds in Expires
    And step 3: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 4: the UE responds to the NOTIFY with 200 OK
    And step 5: the UE sends a SUBSCRIBE in the same dialog before its subscription expires
    When step 6: the SS responds with 481 Subscription Does Not Exist
    And step 7: the UE sends a SUBSCRIBE for the reg event package, with a new Call-ID
    And step 8: the SS responds to the SUBSCRIBE with 200 OK
    And step 9: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 10: the UE responds to the NOTIFY with 200 OK
    Then the SUBSCRIBE of step 7 matches default message A.1.4

    Examples:
      | security     | annex | registered |
      | IMS security | C.2   | 7          |
      | SIP Digest   | C.2b  | 5          |
      | GIBA         | C.2a  | 5          |
