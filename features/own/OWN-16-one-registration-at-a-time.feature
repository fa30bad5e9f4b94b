@case:OWN-16 @own @ts24.229:5.1.1.2.1
Feature: OWN-16 No second registration while one is pending

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  The UE begins no new registration until its last REGISTER has a final response, or has timed out (TS 24.229 5.1.1.2.1).

  **Test purposes**

  - TP1: While its first REGISTER has no response, the UE sends only retransmissions of it. [REG-21]

  **Readings**

  - The shortest Timer F is 32 seconds, so 20 seconds are safe even if the path has lost the first copies.
  - A UE that has merely died would be silent too. So the SS then responds, and the UE must complete the procedure.
  - A REGISTER with a new branch is a new request, even if its Call-ID and CSeq are the same.

  Scenario Outline: The UE waits for the response to its first REGISTER under <security>
    Given the UE is switched off, and will register with <security>
    And step 1: the UE is switched on and sends its first REGISTER
    When step 2: for 20 seconds the SS does not respond, and the UE sends no other REGISTER
    And step 3: the SS and the UE go on with Annex <annex> from its step <response>

    Examples:
      | security     | annex | response |
      | IMS security | C.2   | 5        |
      | SIP Digest   | C.2b  | 3        |
      | GIBA         | C.2a  | 5        |
