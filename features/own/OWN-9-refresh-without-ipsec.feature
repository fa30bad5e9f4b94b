@case:OWN-9 @own @ts24.229:5.1.1.4.1
Feature: OWN-9 The times of re-registration under SIP Digest and GIBA

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  Whatever its security, the UE re-registers at half time if it was granted 1200 seconds or less, and otherwise 600
  seconds before expiry (TS 24.229 5.1.1.4.1). Test case 8.2 tries only IMS security.

  **Test purposes**

  - TP1: The UE keeps the times of 8.2 under SIP Digest and under GIBA. [REREG-1, REREG-15]

  **Readings**

  - These times do not depend on a subscription, so the SS does not wait for one.

  Scenario Outline: The UE refreshes after 60, 600 and 1200 seconds under <security>
    Given the UE has discovered the P-CSCF and registered for 120 seconds with <security> by the generic procedure of Annex <annex>, up to its step 5
    When step 1: the UE sends a REGISTER 60 seconds after the last 200 OK for REGISTER
    And step 2: the SS responds to the REGISTER with a valid 200 OK that gives the registration a new expiration time of 1200 seconds
    And step 3: the UE sends a REGISTER 600 seconds after the last 200 OK for REGISTER
    And step 4: the SS responds to the REGISTER with a valid 200 OK that gives the registration a new expiration time of 1800 seconds
    And step 5: the UE sends a REGISTER 1200 seconds after the last 200 OK for REGISTER
    And step 6: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of steps 1, 3 and 5 matches default message A.1.1, condition <condition>

    Examples:
      | security   | annex | condition |
      | SIP Digest | C.2b  | A15       |
      | GIBA       | C.2a  | A3        |
