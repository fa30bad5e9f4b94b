@case:8.2 @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.2
Feature: 8.2 User initiated re-registration

  Follows the draft of 3GPP TS 34.229-1 clause 8.2, with the default messages of V14.7.0.

  **Definition**

  Shows that the UE renews the registration of a public identity by itself, as TS 24.229 5.1.1.4 describes.

  **Conformance requirement**

  While it wants to stay registered, the UE re-registers: at half time if it was granted 1200 seconds or less, and
  otherwise 600 seconds before expiry. It sends the REGISTER over the security associations of the earlier
  registration, with the identities and the home domain that come from the UICC. That REGISTER has:

  - a) the private identity as the username in Authorization;
  - b) and c) the public identity in From and in To;
  - d) and e) the address or name of the UE, and its protected server port, in Contact and in Via;
  - f) 600000 seconds in Expires, or in the expires parameter of Contact;
  - g) the home domain as its Request-URI;
  - h) in Security-Client, its mechanism, its algorithms and values for two new pairs of security associations;
  - i) in Security-Verify, the Security-Server of the last successful authentication;
  - j) path in Supported;
  - k) the access technology, and the cell where there is one, in P-Access-Network-Info.

  From the 200 OK the UE keeps the new expiration time, the associated identities and the Service-Route, and lets the
  security associations last 30 seconds longer than the registration at least. It treats a 401 as any challenge, and
  after a 423 it asks for no less than Min-Expires.

  **Test purposes**

  - TP1: The UE re-registers at half time for up to 1200 seconds, and 600 seconds before expiry for more. [REREG-1]
  - TP2: The identities and the home domain come from the UICC. [REREG-3, REREG-10]
  - TP3: The UE fills in the header fields listed above, and protects the request.
    [REREG-2, REREG-4, REREG-5, REREG-6, REREG-7, REREG-8, REREG-9, REREG-11, REREG-12, REREG-13, REREG-14]
  - TP4: The UE keeps what the 200 OK tells it, and goes by that in its next re-registration.
    [REREG-15, REREG-16, REREG-18]

  **Readings**

  - Step 5: the procedure says 600 seconds, but the expected sequence and the conformance requirement give 1200. We take 1200.
  - The draft names exact times, and the published clause only deadlines. A REGISTER is on time within 10 %. An earlier
    one is legal but shows nothing about the UE's timer, so it gives INCONC unless the bench file says otherwise.
  - Annex A wants a newly computed response in Authorization, and TS 24.229 the last one repeated. Both are accepted.
  - Annex A asks for the protected server port in Via over UDP only, and so do we.
  - No challenge follows the first registration, so the values in Security-Client must differ from those in use, but may
    repeat from one REGISTER to the next.
  - The draft has a USIM without an ISIM. The published clause allows either, and so do we.

  Scenario: The UE re-registers after 60, 600 and 1200 seconds
    # Initial conditions
    Given the UE has registered with IMS security by the generic procedure of Annex C.2, for 120 seconds

    # Test procedure
    When step 1: the UE sends a REGISTER 60 seconds after the last 200 OK for REGISTER
    And step 2: the SS answers the REGISTER with 200 OK, granting 1200 seconds and listing the associated identities
    And step 3: the UE sends a REGISTER 600 seconds after the last 200 OK for REGISTER
    And step 4: the SS answers the REGISTER with 200 OK, granting 1800 seconds and listing the associated identities
    And step 5: the UE sends a REGISTER 1200 seconds after the last 200 OK for REGISTER
    And step 6: the SS answers the REGISTER with 200 OK

    # Test requirements
    Then the REGISTER of steps 1, 3 and 5 came over the existing security associations
    And the REGISTER of steps 1, 3 and 5 has the right contents in:
      | Header field          |
      | Authorization         |
      | From                  |
      | To                    |
      | Contact               |
      | Via                   |
      | Expires               |
      | Request-URI           |
      | Security-Client       |
      | Security-Verify       |
      | Supported             |
      | P-Access-Network-Info |
    And the REGISTER of steps 1, 3 and 5 matches default message A.1.1, condition A2
