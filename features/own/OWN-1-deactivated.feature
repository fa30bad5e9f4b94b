@case:OWN-1 @own @ts24.229:5.1.1.7
Feature: OWN-1 Deactivation leads to a new registration

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  When a NOTIFY terminates its registration as deactivated, the UE forgets that registration and starts an initial one
  (TS 24.229 5.1.1.7). Test case 11.1 quotes this, but tries only rejected.

  **Test purposes**

  - TP1: After deactivated, the UE registers afresh: in the clear, and without its old credentials. [DEREG-1, DEREG-2]

  **Readings**

  - No clause says how soon. The UE may first let the transaction of the NOTIFY end, which takes 128 seconds over UDP.

  Scenario: The UE registers afresh after it is deactivated
    Given the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
    When step 1: the SS sends a NOTIFY for the reg event package with full state, which reports:
      | Identity                | Registration | Contact    | Event       |
      | default public identity | terminated   | terminated | deactivated |
      | associated tel URI      | terminated   | terminated | deactivated |
      | second public identity  | terminated   | terminated | deactivated |
      | third public identity   | terminated   | terminated | deactivated |
    And step 2: the UE responds to the NOTIFY with 200 OK
    And step 3: the UE starts a new registration within 180 seconds
    And step 4: the SS and the UE go on with Annex C.2 from its step 5
    Then the 200 OK of step 2 came over the existing security associations
    And the REGISTER of step 3 came without security associations
    And the REGISTER of step 3 matches default message A.1.1, condition A1
