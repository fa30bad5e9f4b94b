@case:OWN-17 @own @ts24.229:5.1.1.4.1
Feature: OWN-17 Re-registration after a change of capabilities

  A scenario of this suite, and not a 3GPP test case. As far as we know, test case 6.6 of TS 34.229-5 has the same
  subject.

  **Conformance requirement**

  The UE re-registers when its capabilities change, so that the feature tags in its Contact are true (TS 24.229 5.1.1.4.1).

  **Test purposes**

  - TP1: The UE re-registers when its user switches a capability off, and again when the user switches it on. [REREG-25]

  **Readings**

  - The clause gives no time. The SS waits for as long as it does for a UE that is switched on.
  - The SS serves a refresh that still has the old feature tags, and goes on waiting.
  - If the UE de-registers or begins a new registration, the switch may have restarted it. That gives INCONC.
  - If no such REGISTER comes after the operator was asked, the result is INCONC. After a command it is FAIL.

  Scenario Outline: The UE re-registers after a capability is switched, under <security>
    Given the user can switch a capability of the UE off and on
    And the UE has discovered the P-CSCF and registered with <security> by the generic procedure of Annex <annex>
    When step 1: the user switches that capability off, and the UE re-registers without its feature tag
    And step 2: the SS responds to the REGISTER with 200 OK
    And step 3: the user switches that capability on, and the UE re-registers with its feature tag
    And step 4: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of steps 1 and 3 matches default message A.1.1, condition <condition>

    Examples:
      | security     | annex | condition |
      | IMS security | C.2   | A2        |
      | SIP Digest   | C.2b  | A15       |
      | GIBA         | C.2a  | A3        |
