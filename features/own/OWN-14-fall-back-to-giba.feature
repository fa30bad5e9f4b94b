@case:OWN-14 @own @ts24.229:5.1.1.2.6 @ts24.229:5.1.1.5.3
Feature: OWN-14 420 Bad Extension, and the fall-back to GIBA

  A scenario of this suite, and not a 3GPP test case. As far as we know, test case 8.11 of TS 34.229-1 has the same
  subject.

  **Conformance requirement**

  A network that has only GIBA refuses a security agreement with 420. A UE that has both IMS security and GIBA then
  registers under GIBA (TS 24.229 5.1.1.5.3 and 5.1.1.2.6).

  **Test purposes**

  - TP1: After 420, the UE registers under GIBA. [AUTH-21]
  - TP2: That REGISTER holds the identities that derive from the IMSI, and nothing of IMS security. [REG-1, REG-14]

  **Readings**

  - We have not read the sentence that demands the fall-back. A UE that does not fall back gets a warning and INCONC, and
    only a fault in its REGISTER under GIBA gives FAIL.
  - The scenario does not apply to a UE that begins with GIBA.
  - The REGISTER of step 1 is not judged: 8.1 does that. Each further one that requires sec-agree gets 420 too.

  Scenario: The UE falls back to GIBA after 420
    Given the UE has both IMS security and GIBA, and the network has only GIBA
    And step 1: the UE is switched on and sends a REGISTER that requires a security agreement
    When step 2: the SS responds with 420 Bad Extension, which lists sec-agree in Unsupported
    And step 3: within 300 seconds, the UE sends a first REGISTER under GIBA
    And step 4: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of step 3 matches default message A.1.1, condition A3
