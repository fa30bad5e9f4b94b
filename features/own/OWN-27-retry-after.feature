@case:OWN-27 @own @ts24.229:5.1.1.2.1
Feature: OWN-27 Retry-After on a REGISTER

  A scenario of this suite, and not a 3GPP test case. As far as we know, test case 6.2 of TS 34.229-5 has the same
  subject.

  **Conformance requirement**

  After a failure with Retry-After, the UE does not register at the same P-CSCF before that time has passed
  (TS 24.229 5.1.1.2.1).

  **Test purposes**

  - TP1: The UE waits for as long as each 503 says. [REG-31]

  **Readings**

  - A UE that ignores Retry-After, and has a long pause of its own, keeps any one silence. So the SS first asks for a short
    wait and then for a long one. A UE that does not return soon after the short one gets INCONC.
  - The SS does not see a REGISTER to another P-CSCF, which is allowed. Give the UE only one.

  Scenario Outline: The UE waits for Retry-After under <security>
    Given the UE is switched off, and will register with <security>
    And step 1: the UE is switched on and sends its first REGISTER
    When step 2: the SS responds to the REGISTER with 503 Service Unavailable and a Retry-After of 10 seconds
    And step 3: after the 503, the UE sends no REGISTER for 10 seconds
    And step 4: the UE tries again with a first REGISTER, within 60 seconds of the 503
    And step 5: the SS responds to the REGISTER with 503 Service Unavailable and a Retry-After of 125 seconds
    And step 6: after the 503, the UE sends no REGISTER for 125 seconds
    And step 7: the UE tries again with a first REGISTER, within 425 seconds of the 503
    And step 8: the SS and the UE go on with Annex <annex> from its step <next>
    Then the REGISTER of steps 4 and 7 matches default message A.1.1, condition <condition>

    Examples:
      | security     | annex | next | condition |
      | IMS security | C.2   | 5    | A1        |
      | SIP Digest   | C.2b  | 3    | A14       |
      | GIBA         | C.2a  | 5    | A3        |
