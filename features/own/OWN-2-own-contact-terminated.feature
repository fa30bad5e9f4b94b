@case:OWN-2 @own @ts24.229:5.1.1.7
Feature: OWN-2 The registration stays active, but the contact of this UE is terminated

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  An identity stays registered while another UE still uses it. If the contact of this UE is terminated as rejected or
  deactivated, the UE acts as if the whole registration were (TS 24.229 5.1.1.7).

  **Test purposes**

  - TP1: When its contact is rejected, the UE stays away, even when its refresh would have been due. [DEREG-1]
  - TP2: When its contact is deactivated, the UE registers afresh. [DEREG-2]

  **Readings**

  - A UE that overlooks the rejection is silent too, until it refreshes. So the registration is short, and the silence
    outlasts it. Step 1 shows that this UE does refresh on time; without that, the result is INCONC.

  Scenario: The UE stays away after its contact is rejected
    Given the UE has discovered the P-CSCF and registered for 120 seconds with IMS security by the generic procedure of Annex C.2
    And step 1: the UE sends a REGISTER 60 seconds after the last 200 OK for REGISTER
    And step 2: the SS responds to the REGISTER with a valid 200 OK that gives the registration a new expiration time of 120 seconds
    When step 3: the SS sends a NOTIFY for the reg event package with full state, which reports:
      | Identity                | Registration | Contact of | Contact    | Event      |
      | default public identity | active       | another UE | active     | registered |
      | default public identity | active       | this UE    | terminated | rejected   |
      | associated tel URI      | active       | another UE | active     | registered |
      | associated tel URI      | active       | this UE    | terminated | rejected   |
      | second public identity  | active       | another UE | active     | registered |
      | second public identity  | active       | this UE    | terminated | rejected   |
      | third public identity   | active       | another UE | active     | registered |
      | third public identity   | active       | this UE    | terminated | rejected   |
    And step 4: the UE responds to the NOTIFY with 200 OK
    Then the 200 OK of step 4 came over the existing security associations
    And the UE sends no REGISTER for 120 seconds after its 200 OK of step 4

  Scenario: The UE registers afresh after its contact is deactivated
    Given the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    When step 1: the SS sends a NOTIFY for the reg event package with full state, which reports:
      | Identity                | Registration | Contact of | Contact    | Event       |
      | default public identity | active       | another UE | active     | registered  |
      | default public identity | active       | this UE    | terminated | deactivated |
      | associated tel URI      | active       | another UE | active     | registered  |
      | associated tel URI      | active       | this UE    | terminated | deactivated |
      | second public identity  | active       | another UE | active     | registered  |
      | second public identity  | active       | this UE    | terminated | deactivated |
      | third public identity   | active       | another UE | active     | registered  |
      | third public identity   | active       | this UE    | terminated | deactivated |
    And step 2: the UE responds to the NOTIFY with 200 OK
    And step 3: the UE starts a new registration within 180 seconds
    And step 4: the SS and the UE go on with Annex C.2 from its step 5
    Then the 200 OK of step 2 came over the existing security associations
    And the REGISTER of step 3 came without security associations
    And the REGISTER of step 3 matches default message A.1.1, condition A1
