@case:OWN-6 @own @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.4.1
Feature: OWN-6 423 Interval Too Brief

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  After a 423, the UE sends another REGISTER that asks for no less than Min-Expires (TS 24.229 5.1.1.2.1 and 5.1.1.4.1).

  **Test purposes**

  - TP1: The UE does so in an initial registration. [REG-15]
  - TP2: The UE does so in a refresh. [REREG-21]

  Scenario: The UE asks for more time after 423 to its first REGISTER
    Given the UE is switched off, and will register with IMS security
    And step 1: the UE is switched on and sends its first REGISTER
    When step 2: the SS responds with 423 Interval Too Brief and a Min-Expires of 800000 seconds
    And step 3: the UE sends another REGISTER, asking for more time
    And step 4: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 5: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 6: the SS responds with 200 OK over the new security associations
    Then the REGISTER of step 3 matches default message A.1.1, condition A1, except for:
      | Header  | Part  | Value           |
      | Expires | value | at least 800000 |
    And the REGISTER of step 5 matches default message A.1.1, condition A2, except for:
      | Header  | Part  | Value           |
      | Expires | value | at least 800000 |

  Scenario: The UE asks for more time after 423 to a refresh
    Given the UE has discovered the P-CSCF and registered for 120 seconds with IMS security by the generic procedure of Annex C.2
    And step 1: the UE refreshes its registration before it expires
    When step 2: the SS responds with 423 Interval Too Brief and a Min-Expires of 800000 seconds
    And step 3: the UE sends another REGISTER, asking for more time
    And step 4: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of step 3 came over the existing security associations
    And the REGISTER of step 3 matches default message A.1.1, condition A2, except for:
      | Header  | Part  | Value           |
      | Expires | value | at least 800000 |
