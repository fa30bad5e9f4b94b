@case:OWN-5 @own @ts24.229:5.1.1.5A @ts24.229:5.1.1.4.1
Feature: OWN-5 A registration that is shortened to other times

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  The UE adopts the time of a shortened contact, and re-registers by the usual rule: at half time for up to 1200
  seconds, and otherwise 600 seconds before expiry (TS 24.229 5.1.1.5A and 5.1.1.4.1). Test case 11.2 tries only 60 seconds.

  **Test purposes**

  - TP1: The UE goes by the time in the NOTIFY, on either side of 1200 seconds. [REAUTH-1, REAUTH-2]
  - TP2: The UE finds its contact in a full state with several identities. [REAUTH-1]

  **Readings**

  - Near 1200 seconds both rules give nearly the same moment. These times are far enough from it to tell them apart.

  Scenario Outline: The UE re-registers when <state> state shortens its registration to <time> seconds
    Given the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    When step 1: the SS sends a NOTIFY for the reg event package that shortens the expiration time to <time> seconds, with <state> state in its XML body
    And step 2: the UE responds to the NOTIFY with 200 OK
    And step 3: the UE sends a REGISTER <before> seconds before the new expiration time
    And step 4: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of step 3 came over the existing security associations
    And the REGISTER of step 3 matches default message A.1.1, condition A2

    Examples:
      | state   | time | before |
      | partial | 900  | 450    |
      | partial | 1800 | 600    |
      | full    | 120  | 60     |
