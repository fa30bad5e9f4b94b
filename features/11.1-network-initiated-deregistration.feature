@case:11.1 @ts24.229:5.1.1.7
Feature: 11.1 Network-initiated deregistration

  Follows 3GPP TS 34.229-1 Release 16, clause 11.1.

  **Definition**

  Shows that the UE deals correctly with a deregistration that the network initiates.

  **Conformance requirement**

  A NOTIFY of the reg event package can end what the UE has registered in two ways: the registration is terminated, or
  it stays active while the contact of this UE is terminated. If the event is rejected or deactivated, the UE forgets
  all about those identities. After deactivated it starts an initial registration. After rejected it releases their
  dialogs.

  The UE deletes its security associations when all identities are deregistered and the subscription is terminated, or
  when none of its own contacts is left. It does so only after the transaction of the NOTIFY has ended. GIBA has no
  security associations (TS 24.229 5.1.1.7).

  **Test purposes**

  - TP1: After a NOTIFY in which every registration is terminated and rejected, the UE does not try to register.
    [DEREG-1, DEREG-5]

  **Readings**

  - The XML in the source has curly quotes and lacks one. The SS sends well-formed XML with the same content.
  - Under GIBA there are no security associations, so step 2 is checked for its contents only.
  - The minute of silence covers every port and security association of the SS. A de-registration breaks it too, unless
    it is left over from an earlier registration. A refresh that may have crossed the NOTIFY gives INCONC.

  Scenario: The UE stays away after it is rejected, under IMS security
    # Initial conditions
    Given the UE has registered with IMS security by the generic procedure of Annex C.2

    # Specific message contents
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | CSeq               | value          | 2          |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
      | Message-body       | version        | 1          |

    # Test procedure
    When step 1: the SS sends a NOTIFY with full state, reporting:
      | Identity                | Registration | Contact    | Event    |
      | default public identity | terminated   | terminated | rejected |
      | associated tel URI      | terminated   | terminated | rejected |
      | second public identity  | terminated   | terminated | rejected |
      | third public identity   | terminated   | terminated | rejected |
    And step 2: the UE answers the NOTIFY with 200 OK

    # Test requirements
    Then the 200 OK of step 2 came over the existing security associations
    And the 200 OK of step 2 matches default message A.3.1
    And the UE does not try to register again for 60 seconds

  Scenario: The UE stays away after it is rejected, under GIBA
    # Initial conditions
    Given the UE has registered with GIBA by the generic procedure of Annex C.2a

    # Specific message contents
    And the NOTIFY of step 1 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | CSeq               | value          | 2          |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | expires        | 0          |
      | Message-body       | version        | 1          |

    # Test procedure
    When step 1: the SS sends a NOTIFY with full state, reporting:
      | Identity                | Registration | Contact    | Event    |
      | default public identity | terminated   | terminated | rejected |
      | associated tel URI      | terminated   | terminated | rejected |
      | second public identity  | terminated   | terminated | rejected |
      | third public identity   | terminated   | terminated | rejected |
    And step 2: the UE answers the NOTIFY with 200 OK

    # Test requirements
    Then the 200 OK of step 2 matches default message A.3.1
    And the UE does not try to register again for 60 seconds
