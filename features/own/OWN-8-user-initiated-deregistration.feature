@case:OWN-8 @own @ts24.229:5.1.1.6.1
Feature: OWN-8 User-initiated de-registration

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  To de-register, the UE sends a REGISTER that asks for 0 seconds, with the identities, addresses and security of the
  registration that it ends (TS 24.229 5.1.1.6).

  **Test purposes**

  - TP1: The UE de-registers correctly when its user asks for it. [UDEREG-1, UDEREG-2]

  **Readings**

  - The UE may end its subscription first. The SS answers that, and does not judge it.

  Scenario Outline: The UE de-registers under <security>
    Given the UE has discovered the P-CSCF and registered with <security> by the generic procedure of Annex <annex>
    When step 1: the user makes the UE de-register
    And step 2: the UE sends a REGISTER that asks for 0 seconds
    And step 3: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of step 2 matches default message A.1.1, condition <condition>

    Examples:
      | security     | annex | condition |
      | IMS security | C.2   | A2        |
      | SIP Digest   | C.2b  | A15       |
      | GIBA         | C.2a  | A3        |
