@case:OWN-10 @own @ts24.229:5.1.1.5.1
Feature: OWN-10 A RES with a zero byte

  A scenario of this suite, and not a 3GPP test case.

  **Conformance requirement**

  The password of the digest is the whole of RES, as raw bytes (TS 24.229 5.1.1.5.1, RFC 3310 3.3). A stack that treats it as
  text stops at a zero byte, and then fails about 3 % of its registrations. Other scenarios avoid such a RES.

  **Test purposes**

  - TP1: The UE computes the right digest from a RES that has a zero byte. [AUTH-2]

  Scenario: The UE answers a challenge whose RES has a zero byte
    Given the UE is switched off, and will register with IMS security
    And step 1: the UE is switched on and sends its first REGISTER
    When step 2: the SS responds with a valid 401 Unauthorized that holds an AKAv1-MD5 challenge whose RES has a zero byte
    And step 3: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 4: the SS responds with 200 OK over the new security associations
    Then the REGISTER of step 3 has the right contents in:
      | Header field  |
      | Authorization |
