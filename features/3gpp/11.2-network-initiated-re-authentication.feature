@case:11.2 @3gpp @ts24.229:5.1.1.5A
Feature: 11.2 Network initiated re-authentication

  Follows 3GPP TS 34.229-1 Release 16, clause 11.2.

  **11.2.1 Definition**

  Shows that the UE correctly processes a re-authentication request that the network initiates, and re-authenticates
  the user before the registration expires, as TS 24.229 5.1.1.5A says.

  **11.2.2 Conformance requirement**

  A NOTIFY of the reg event package (TS 24.229 5.1.1.3) may reach the UE at any time. Suppose that:

  - any registration element in it has the state "active";
  - the uri of a contact in that element is the Contact address that the UE registered; and
  - that contact has the event "shortened".

  Then the UE shall:

  1. take the expires attribute of its own contact as the new expiration time of that public user identity; and
  2. start re-authentication at the appropriate time, if it is required, by a reregistration as in TS 24.229 5.1.1.4.
     This follows from the procedure of the S-CSCF in 5.4.1.6.

  Note: to authenticate one private user identity, the S-CSCF shortens only the contact that the UE registered with
  it. Contacts that other UEs registered for the same public user identity, with other private ones, stay as they are.
  A UE does not re-register if none of its own contacts has changed.

  Reference: TS 24.229 5.1.1.5A.

  **11.2.3 Test purposes**

  - TP1: The UE adjusts the expiration time of a public user identity as the NOTIFY of the reg event package says.
    [REAUTH-1]
  - TP2: The UE starts re-authentication at the appropriate time before the registration expires. [REAUTH-2]

  **Notes on the body of the NOTIFY**

  - PublicUserIdentity1 is the default public user identity: the first in P-Associated-URI of the 200 OK for REGISTER.
  - The body with GRUUs is the source's condition A1, obtaining and using GRUUs in SIP (A.4/53 of TS 34.229-2). The
    other body is its NOT A1.

  **Readings**

  - Step 6: the comment in the expected sequence has the UE responding. The SS responds, as the procedure says.
  - The XML in the source has curly quotes, a space in the address of record, a stray bracket before callid, and a
    semicolon after the instance ID. The feature has well-formed XML with the same content.
  - With GRUUs: if the identity that the UE registered is barred, as one derived from the IMSI is, the default identity
    has the GRUUs that the 200 OK gave for the registered one.
  - By the definition, steps 2 to 5 must be over before the shortened registration expires.
  - The test requirements name no time. Step 3 is on time within 10 %. An earlier REGISTER is legal but shows nothing
    about the UE's timer, so it gives INCONC unless the bench file says otherwise.
  - Step 3: Annex A wants a newly computed response in Authorization, and TS 24.229 the last one repeated. Both are
    accepted.
  - The SS lets the registration stand for 6.6 seconds before step 1. A UE that ignores the NOTIFY, and refreshes 30 seconds
    after every 200 OK, then misses the window.

  Scenario Outline: The UE re-authenticates before its shortened registration expires, <variant>
    # 11.2.4 Initial conditions
    Given the UICC in the UE has an ISIM and a USIM, or only a USIM
    And the UE <uses> GRUUs
    And the SS holds the IMSI of the USIM, the home domain name, the public and private user identities, and the secret IMS AKA key that it shares with the UICC for its private user identity, the IMPI
    And the SS can authenticate that IMPI with AKAv1-MD5, by TS 33.203 clause 6.1 and RFC 3310
    And the UE has activated a PDP context, discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2, up to its last step
    And the expiration time of the registration is at least 600 seconds
    And security associations have been set up between the UE and the SS

    # 11.2.4 Specific message contents: the messages of the SS
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header | Part  | Value |
      | CSeq   | value | 2     |
    And if the UE does not obtain and use GRUUs, the body of the NOTIFY of step 1 will be:
      """xml
      <?xml version="1.0" encoding="UTF-8"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="partial">
        <registration aor="{PublicUserIdentity1}" id="a100" state="active">
          <contact id="980" state="active" event="shortened" expires="60">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """
    And if the UE obtains and uses GRUUs, the body of the NOTIFY of step 1 will be:
      """xml
      <?xml version="1.0" encoding="UTF-8"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" xmlns:gr="urn:ietf:params:xml:ns:gruuinfo" version="1" state="partial">
        <registration aor="{PublicUserIdentity1}" id="a100" state="active">
          <contact id="980" state="active" event="shortened" expires="60" callid="{Call-ID of the most recent REGISTER}" cseq="{CSeq of the most recent REGISTER}">
            <uri>{Contact of the REGISTER}</uri>
            <unknown-param name="+sip.instance">"{instance ID of the UE}"</unknown-param>
            <gr:pub-gruu uri="{public GRUU of this aor}"/>
            <gr:temp-gruu uri="{temporary GRUU of this aor}" first-cseq="{CSeq of the REGISTER that got the temporary GRUU}"/>
          </contact>
        </registration>
      </reginfo>
      """
    And the 401 Unauthorized of step 4 will follow default message A.1.2, except for:
      | Header           | Part   | Value                                                                   |
      | Security-Server  | spi-c  | a new SPI, for the inbound SA at the protected client port              |
      | Security-Server  | spi-s  | a new SPI, for the inbound SA at the protected server port              |
      | Security-Server  | port-c | a new protected client port, for the new pairs of security associations |
      | Security-Server  | port-s | as in the previous Security-Server                                      |
      | WWW-Authenticate | nonce  | a new RAND and AUTN, in Base 64                                         |

    # 11.2.4 Test procedure and expected sequence
    When step 1: over the existing security associations, the SS sends a NOTIFY for the subscribed reg event package that shortens the expiration time of the registered public user identity to 60 seconds, with partial state in its XML body
    And step 2: the UE responds to the NOTIFY with 200 OK
    And step 3: the UE sends a REGISTER to re-register the user 30 seconds before the new expiration time
    And step 4: the SS responds to the REGISTER with a valid 401 Unauthorized that follows the default message, and holds a new AKAv1-MD5 challenge and the security mechanisms that the network supports
    And step 5: the UE completes the security negotiation, sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 6: the SS responds with 200 OK over the new security associations

    # 11.2.5 Test requirements
    Then the 200 OK of step 2 came over the existing security associations
    And the REGISTER of step 3 came over the existing security associations, as TS 24.229 clause 5.1.1.4 requires

    # Further checks, from the specific message contents of 11.2.4 and Annex A
    And the 200 OK of step 2 matches default message A.3.1
    And the REGISTER of step 3 matches default message A.1.1, condition A2, except for:
      | Header          | Part   | Value                                                                   |
      | Security-Client | spi-c  | a new SPI, for the inbound SA at the protected client port              |
      | Security-Client | spi-s  | a new SPI, for the inbound SA at the protected server port              |
      | Security-Client | port-c | a new protected client port, for the new pairs of security associations |
      | Security-Client | port-s | as in the previous REGISTER                                             |
    And the REGISTER of step 5 matches default message A.1.1, condition A2

    Examples:
      | variant      | uses         |
      | without GRUU | does not use |
      | with GRUU    | uses         |
