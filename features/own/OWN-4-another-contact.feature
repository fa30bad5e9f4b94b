@case:OWN-4 @own @ts24.229:5.1.1.5A @ts24.229:5.1.1.7
Feature: OWN-4 What happens to the contact of another UE changes nothing

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  Several UEs may register one public identity. Each acts only on what a NOTIFY says about its own contact
  (TS 24.229 5.1.1.5A and 5.1.1.7).

  **Test purposes**

  - TP1: The UE does not re-register when the contact of another UE is shortened or rejected. [REAUTH-3]
  - TP2: The UE is still registered afterwards, and refreshes when its own time has come. [REREG-1, REREG-2]

  **Readings**

  - TS 24.229 says this in a note, and lets a UE re-register at any time. But a REGISTER in step 3 comes long before it is
    due, so we take it for a reaction to the NOTIFY.
  - A UE that reads no NOTIFY passes too, as doing nothing is right here. Test case 11.2 catches it.

  Scenario Outline: The UE ignores that the contact of another UE is <event>
    Given the UE has discovered the P-CSCF and registered for 240 seconds with IMS security by the generic procedure of Annex C.2
    When step 1: the SS sends a NOTIFY for the reg event package with partial state, which reports:
      | Identity                | Registration | Contact of | Contact   | Event   | Expires   |
      | default public identity | active       | another UE | <contact> | <event> | <expires> |
      | associated tel URI      | active       | another UE | <contact> | <event> | <expires> |
      | second public identity  | active       | another UE | <contact> | <event> | <expires> |
      | third public identity   | active       | another UE | <contact> | <event> | <expires> |
    And step 2: the UE responds to the NOTIFY with 200 OK
    And step 3: the UE leaves its registration as it is for 60 seconds
    And step 4: the UE sends a REGISTER 120 seconds after the last 200 OK for REGISTER
    And step 5: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of step 4 came over the existing security associations
    And the REGISTER of step 4 matches default message A.1.1, condition A2

    Examples:
      | event     | contact    | expires |
      | shortened | active     | 60      |
      | rejected  | terminated |         |
