@case:OWN-23 @own @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.3
Feature: OWN-23 408, 500 or 504 to a refresh

  A scenario of this suite, and not a 3GPP test case. Cases UE-RG-B-12 to UE-RG-B-14 of IPv6 Ready have the same
  subject. As far as we know, test case 6.3 of TS 34.229-5 tries the 500.

  **Conformance requirement**

  After 408, 500 or 504 to a refresh, the UE performs an initial registration (TS 24.229 5.1.1.4.1).

  **Test purposes**

  - TP1: The UE registers afresh, and subscribes as after any initial registration. [REREG-32, SUB-1]

  **Readings**

  - The clause gives no time for step 3. The SS waits for 300 seconds. A REGISTER that comes only after the registration
    has expired, about 90 seconds after step 2, shows nothing and gives INCONC.
  - Under IMS security, the REGISTER of step 3 may come in the clear or over the old security associations. Over them, it
    names the protected server port, and need not have Security-Verify. Its Call-ID may be old or new.
  - Under SIP Digest and GIBA, an initial REGISTER can look the same as a refresh. The new subscription tells them apart.
  - The SS does not see a registration through another P-CSCF. Give the UE only one.

  Scenario Outline: The UE registers afresh after <response> under <security>
    Given the UE has discovered the P-CSCF and registered for 180 seconds with <security> by the generic procedure of Annex <annex>
    And step 1: the UE refreshes its registration before it expires
    When step 2: the SS responds to the REGISTER with <response>, without Retry-After
    And step 3: the UE sends a REGISTER for an initial registration
    And step 4: the SS and the UE go on with Annex <annex> from its step <next>
    Then the REGISTER of step 3 matches default message A.1.1 for an initial registration

    Examples:
      | response | security | annex | next |
      | 408 Request Timeout | IMS security | C.2 | 5 |
      | 500 Server Internal Error | IMS security | C.2 | 5 |
      | 504 Server Time-out | IMS security | C.2 | 5 |
      | 408 Request Timeout | SIP Digest | C.2b | 3 |
      | 500 Server Internal Error | SIP Digest | C.2b | 3 |
      | 504 Server Time-out | SIP Digest | C.2b | 3 |
      | 408 Request Timeout | GIBA | C.2a | 5 |
      | 500 Server Internal Error | GIBA | C.2a | 5 |
      | 504 Server Time-out | GIBA | C.2a | 5 |
