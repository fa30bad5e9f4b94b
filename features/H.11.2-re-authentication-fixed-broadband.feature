@case:H.11.2 @ts24.229:5.1.1.5A
Feature: H.11.2 Network initiated re-authentication / Fixed Broadband Access

  Follows 3GPP TS 34.229-1 Release 16, clause H.11.2.

  **Definition**

  Shows that a UE on fixed broadband access, when the network asks for it, authenticates the user again before the
  registration expires.

  **Conformance requirement**

  That of 11.2: when a NOTIFY reports its own contact as shortened in an active registration, the UE adopts the new
  expiration time, and re-registers in good time (TS 24.229 5.1.1.5A).

  **Test purposes**

  - TP1: The UE adjusts the expiration time of the identity as the NOTIFY says. [REAUTH-1]
  - TP2: The UE starts re-authentication at the right time before the registration expires. [REAUTH-2]

  **Readings**

  - The source takes its message contents from 11.2, with rows for Security-Client and Security-Server. SIP Digest has
    no security agreement, so both must be absent.
  - Step 6: the comment in the expected sequence has the UE answering. The SS answers.
  - The XML of the NOTIFY and the time of step 3 are read as in 11.2.
  - Step 3: Annex A wants the last nonce and a computed response, and TS 24.229 wants both empty. Both are accepted.

  Scenario Outline: The UE re-authenticates with SIP Digest, <variant>
    # Initial conditions
    Given the UE <uses> GRUUs
    And the UE has registered with SIP Digest by the generic procedure of Annex C.2b

    # Specific message contents
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header       | Part    | Value |
      | CSeq         | value   | 2     |
      | Message-body | version | 1     |
    And the 401 Unauthorized of step 4 will follow default message A.1.2, except for:
      | Header           | Part  | Value |
      | WWW-Authenticate | nonce | new   |

    # Test procedure
    When step 1: the SS sends a NOTIFY with partial state, shortening the registration to 60 seconds
    And step 2: the UE answers the NOTIFY with 200 OK
    And step 3: the UE sends a REGISTER 30 seconds before the new expiration time
    And step 4: the SS answers with 401 Unauthorized and a new Digest-MD5 challenge
    And step 5: the UE sends another REGISTER, with its credentials
    And step 6: the SS answers the REGISTER with 200 OK

    # Test requirements
    Then the 200 OK of step 2 matches default message A.3.1
    And the REGISTER of step 3 matches default message A.1.1, condition A15
    And the REGISTER of step 5 matches default message A.1.1, condition A15

    Examples:
      | variant      | uses         |
      | without GRUU | does not use |
      | with GRUU    | uses         |
