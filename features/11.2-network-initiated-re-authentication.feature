@case:11.2 @ts24.229:5.1.1.5A
Feature: 11.2 Network initiated re-authentication

  Follows 3GPP TS 34.229-1 Release 16, clause 11.2.

  **Definition**

  Shows that the UE, when the network asks for it, authenticates the user again before the registration expires.

  **Conformance requirement**

  A NOTIFY of the reg event package may come at any time. If a registration in it is active, holds the contact address
  that this UE registered, and gives the event of that contact as shortened, then the UE:

  1. takes the expires attribute of that contact as the new expiration time of the identity; and
  2. starts re-authentication in good time, by re-registering as TS 24.229 5.1.1.4 describes.

  The contacts of other UEs for the same identity stay as they are, and a UE whose own contact is unchanged does not
  re-register (TS 24.229 5.1.1.5A).

  **Test purposes**

  - TP1: The UE adjusts the expiration time of the identity as the NOTIFY says. [REAUTH-1]
  - TP2: The UE starts re-authentication at the right time before the registration expires. [REAUTH-2]

  **The body of the NOTIFY in step 1**

  | Element      | Contents                                                                            |
  | ------------ | ----------------------------------------------------------------------------------- |
  | reginfo      | the version and the state that the steps give                                       |
  | registration | the default public identity; id a100; state active                                  |
  | contact      | id 980; state active; event shortened; expires as in step 1; the registered address |
  | with GRUU    | also Call-ID and CSeq of the latest REGISTER, the instance id, and both GRUUs       |

  **Readings**

  - Step 6: the comment in the expected sequence has the UE answering. The SS answers, as the procedure says.
  - The XML in the source has curly quotes, a space in the address of record and a stray bracket. The SS sends
    well-formed XML with the same content.
  - By the definition, steps 2 to 5 must be over before the shortened registration expires.
  - The test requirements name no time. Step 3 is on time within 10 %. An earlier REGISTER is legal but shows nothing
    about the UE's timer, so it gives INCONC unless the bench file says otherwise.
  - Step 3: Annex A wants a newly computed response in Authorization, and TS 24.229 the last one repeated. Both are accepted.

  Scenario Outline: The UE re-authenticates before its shortened registration expires, <variant>
    # Initial conditions
    Given the UE <uses> GRUUs
    And the UE has registered with IMS security by the generic procedure of Annex C.2
    And the registration lasts for at least 600 seconds

    # Specific message contents
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header       | Part    | Value |
      | CSeq         | value   | 2     |
      | Message-body | version | 1     |
    And the 401 Unauthorized of step 4 will follow default message A.1.2, except for:
      | Header           | Part   | Value                  |
      | Security-Server  | spi-c  | new                    |
      | Security-Server  | spi-s  | new                    |
      | Security-Server  | port-c | new                    |
      | Security-Server  | port-s | as in the previous 401 |
      | WWW-Authenticate | nonce  | a new RAND and AUTN    |

    # Test procedure
    When step 1: the SS sends a NOTIFY with partial state, shortening the registration to 60 seconds
    And step 2: the UE answers the NOTIFY with 200 OK
    And step 3: the UE sends a REGISTER 30 seconds before the new expiration time
    And step 4: the SS answers with 401 Unauthorized and a new AKAv1-MD5 challenge
    And step 5: the UE sends another REGISTER, with its credentials
    And step 6: the SS answers with 200 OK over the new security associations

    # Test requirements
    Then the 200 OK of step 2 came over the existing security associations
    And the 200 OK of step 2 matches default message A.3.1
    And the REGISTER of step 3 came over the existing security associations
    And the REGISTER of step 3 matches default message A.1.1, condition A2, except for:
      | Security-Client | value                       |
      | spi-c           | new                         |
      | spi-s           | new                         |
      | port-c          | new                         |
      | port-s          | as in the previous REGISTER |
    And the REGISTER of step 5 came over the new security associations
    And the REGISTER of step 5 matches default message A.1.1, condition A2

    Examples:
      | variant      | uses         |
      | without GRUU | does not use |
      | with GRUU    | uses         |
