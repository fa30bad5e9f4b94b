@case:8.2 @3gpp @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.2
Feature: 8.2 User initiated re-registration

  Follows the draft of 3GPP TS 34.229-1 clause 8.2, with the default messages of V14.7.0.

  **8.2.1 Definition**

  Shows that the UE can re-register, at any time, a public user identity that it has registered before, as TS 24.229
  5.1.1.4 describes.

  **8.2.2 Conformance requirement**

  Unless the user or an application in the UE has decided that the registration need not go on, the UE shall reregister
  the public user identity: 600 seconds before the expiration time if the initial registration was for more than 1200
  seconds, and at half time if it was for 1200 seconds or less.

  If IK is available, the UE shall protect the REGISTER with a security association of an earlier registration
  (TS 33.203). It shall take or derive from the UICC a public user identity, the private user identity, and the domain
  name for the Request-URI (TS 24.229 5.1.1.1A).

  A REGISTER that holds no response to a challenge shall have:

  - a) Authorization, with the private user identity as its username;
  - b) and c) From and To, each with the SIP URI of the public user identity to be registered;
  - d) Contact, with SIP URIs whose hostport is the IP address or FQDN of the UE and the protected server port of the
    security association;
  - e) Via, with that IP address or FQDN in sent-by, and that protected server port;
  - f) 600 000 seconds as the desired duration, in Expires or in the expires parameter of Contact;
  - g) the SIP URI of the home network's domain name as its Request-URI;
  - h) Security-Client, with the security mechanism and IPsec algorithms that the UE supports, and new values for two
    new pairs of security associations (TS 33.203 and RFC 3329);
  - i) Security-Verify, with the content of Security-Server in the 401 of the last successful authentication;
  - j) Supported, with the option tag "path";
  - k) P-Access-Network-Info, with the access network technology and, where it applies, the cell ID (7.2A.4).

  Note 1: an FQDN in Contact and Via must resolve, as by reverse DNS lookup, to the IP address of the security
  association. Note 2: the UE has a protected client port and a protected server port for each pair of security
  associations, and TS 33.203 says how it chooses them. Note 3: the registrar (S-CSCF) may grant less time, by network
  policy, and rejects less than its minimum with 423 (Interval Too Brief).

  From the 200 OK, the UE shall:

  - a) store the new expiration time of the public user identity in To;
  - b) store the URIs in P-Associated-URI, which are those associated with the registered identity;
  - c) store the Service-Route list, to build the preloaded Route of new dialogs;
  - d) let the security association last for its earlier lifetime or for the new registration plus 30 seconds,
    whichever is longer.

  The UE shall treat a 401 as TS 24.229 5.1.1.5.1 says. After a 423, it shall send another REGISTER that asks, in
  Expires or the expires parameter, for at least Min-Expires.

  Note: registering one public user identity may register others implicitly in the S-CSCF. They usually share its
  service profile but need not, and the UE may not hold them. These procedures are a way to tell the UE of them, other
  than the 200 OK for REGISTER.

  Reference: TS 24.229 5.1.1.4.

  **8.2.3 Test purposes**

  - TP1: The UE re-registers a public user identity 600 seconds before the expiration time if it was registered for more
    than 1200 seconds, and at half time for 1200 seconds or less. [REREG-1]
  - TP2: The UE takes or derives from the UICC a public user identity, the private user identity, and the domain name
    for the Request-URI. [REREG-3, REREG-10]
  - TP3: The UE fills in From, To, Via, Contact, Authorization, Expires, Security-Client, Security-Verify, Supported and
    P-Access-Network-Info in the REGISTER.
    [REREG-2, REREG-4, REREG-5, REREG-6, REREG-7, REREG-8, REREG-9, REREG-11, REREG-12, REREG-13, REREG-14]
  - TP4: From the 200 OK, the UE stores the URIs in P-Associated-URI and the new expiration time of the public user
    identity, and uses them in its next re-registration. [REREG-15, REREG-16, REREG-18]

  **Readings**

  - Step 5: the procedure says 600 seconds, but the expected sequence and the conformance requirement give 1200. We
    take 1200.
  - The draft names exact times, and the published clause only deadlines. A REGISTER is on time within 10 %. An earlier
    one is legal but shows nothing about the UE's timer, so it gives INCONC unless the bench file says otherwise.
  - The draft does not say how the UE has registered, nor which condition of A.1.1 applies. As in the published clause,
    they are Annex C.2 and condition A2. Its ICS and IXIT statements are still to be added.
  - The draft has a USIM without an ISIM. The published clause allows either, so the test also runs with an ISIM.
  - TP4: no message that the UE must send depends on the P-Associated-URI of a refresh, so that part cannot be observed.
    The new expiration time shows in when the next REGISTER comes.
  - Annex A wants a newly computed response in Authorization, and TS 24.229 the last one repeated. Both are accepted.
  - Annex A asks for the protected server port in Via over UDP only, and so do we.
  - No challenge follows the first registration, so the values in Security-Client must differ from those in use, but may
    repeat from one REGISTER to the next.

  Scenario: The UE re-registers after 60, 600 and 1200 seconds
    # 8.2.4 Initial conditions
    Given the UICC in the UE has a USIM, but no ISIM
    And the SS holds the secret IMS AKA key that it shares with the UICC for its private user identity, the IMPI
    And the SS can authenticate that IMPI with AKAv1-MD5, by TS 33.203 clause 6.1 and RFC 3310
    And the UE has discovered the SS as its P-CSCF, has registered with IMS security by the generic procedure of Annex C.2, and has started a timer from the 120 seconds that the 200 OK for that REGISTER gave in Contact

    # 8.2.4 Test procedure and expected sequence
    When step 1: at half of that time, 60 seconds after the 200 OK for its initial registration, the UE sends a REGISTER to re-register, with:
      | Header field          |
      | From                  |
      | To                    |
      | Via                   |
      | Contact               |
      | Authorization         |
      | Expires               |
      | Security-Client       |
      | Security-Verify       |
      | Supported             |
      | P-Access-Network-Info |
    And step 2: the SS responds to the REGISTER with a valid 200 OK that lists the URIs in P-Associated-URI, and gives the registration of this public user identity a new expiration time of 1200 seconds
    And step 3: the UE sends a REGISTER 600 seconds after the 200 OK of step 2
    And step 4: the SS responds to the REGISTER with a valid 200 OK that lists the URIs in P-Associated-URI, and gives the registration of this public user identity a new expiration time of 1800 seconds
    And step 5: the UE sends a REGISTER 1200 seconds after the 200 OK of step 4
    And step 6: the SS responds to the REGISTER with a valid 200 OK that follows the default message

    # 8.2.5 Test requirements
    Then the REGISTER of steps 1, 3 and 5 matches default message A.1.1, condition A2

    # Further checks, from the conformance requirement of 8.2.2
    And the REGISTER of steps 1, 3 and 5 came over the existing security associations
