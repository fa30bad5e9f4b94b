@case:OWN-28 @own @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.4.1
Feature: OWN-28 423 Interval Too Brief under SIP Digest and GIBA

  A scenario of this suite, and not a 3GPP test case. OWN-6 has the same subject under IMS security. So have
  UE-RG-B-7-DIP and UE-RG-B-11-DIP of IPv6 Ready, but their Min-Expires is no more than the UE has already asked for. As
  far as we know, test cases H.8.4 and H.8.5 of TS 34.229-1 have this subject under SIP Digest.

  **Conformance requirement**

  After a 423, the UE sends another REGISTER that asks for no less than Min-Expires (TS 24.229 5.1.1.2.1 and 5.1.1.4.1).

  **Test purposes**

  - TP1: The UE does so in an initial registration. [REG-15]
  - TP2: The UE does so in a refresh. [REREG-21]

  Scenario Outline: The UE asks for more time after 423 to its first REGISTER under <security>
    Given the UE is switched off, and will register with <security>
    And step 1: the UE is switched on and sends its first REGISTER
    When step 2: the SS responds with 423 Interval Too Brief and a Min-Expires of 800000 seconds
    And step 3: the UE sends another REGISTER, asking for more time
    And step 4: the SS and the UE go on with Annex <annex> from its step <next>
    Then the REGISTER of step 3 matches default message A.1.1, condition <condition>, except for:
      | Header  | Part  | Value           |
      | Expires | value | at least 800000 |

    Examples:
      | security   | annex | next | condition |
      | SIP Digest | C.2b  | 3    | A14       |
      | GIBA       | C.2a  | 5    | A3        |

  Scenario Outline: The UE asks for more time after 423 to a refresh under <security>
    Given the UE has discovered the P-CSCF and registered for 120 seconds with <security> by the generic procedure of Annex <annex>
    And step 1: the UE refreshes its registration before it expires
    When step 2: the SS responds with 423 Interval Too Brief and a Min-Expires of 800000 seconds
    And step 3: the UE sends another REGISTER, asking for more time
    And step 4: the SS responds to the REGISTER with 200 OK
    Then the REGISTER of step 3 matches default message A.1.1, condition <condition>, except for:
      | Header  | Part  | Value           |
      | Expires | value | at least 800000 |

    Examples:
      | security   | annex | condition |
      | SIP Digest | C.2b  | A15       |
      | GIBA       | C.2a  | A3        |
