using static Issuant.Api.OpenApi.Content;

namespace Issuant.Api.OpenApi;

/// <summary>Every route but the pages, named as with a base URL that has no path. A new one needs a line here.</summary>
internal static class Operations
{
    public const string AccessToken = "accessToken", MetricsKey = "metricsKey";

    public static readonly Dictionary<string, Operation> ByRoute = new()
    {
        ["POST /api/v1/records/{model}"] = new("postRecord", "Stores a record, and offers, suspends or revokes as it calls for. Safe to repeat.", Json("PostedRecord"), Json("Record")),
        ["DELETE /api/v1/records/{model}/{key}"] = new("deleteRecord", "Withdraws a record, and ends its offers and credentials.", Json("PostedRecord")),
        ["POST /api/v1/records/{model}/batch"] = new("postRecords", "Posts many records. One row's refusal stops no other.", Json("BatchAnswer"), Json("Batch")),
        ["GET /api/v1/records/{model}"] = new("describeModel", "A model's fields, and the credential types made from it.", Json("ModelDescription")),
        ["POST /api/v1/registry/passes"] = new("startPass", "Has the connector read the registry now.", Json("Pass"), Json("PassRequest"), StatusCodes.Status202Accepted),
        ["GET /api/v1/registry/passes/{id}"] = new("getPass", "A pass that was asked for, with its report once it has ended.", Json("Pass")),
        ["POST /api/v1/portal-links"] = new("createPortalLink", "A link that signs in a person whom the registry has identified.", Json("PortalLink"), Json("PortalLinkRequest")),
        ["POST /graphql"] = new("graphql", "Queries, mutations and subscriptions. Each field has its own roles; introspect for the schema.", new("application/graphql-response+json", "GraphQLAnswer"), Json("GraphQLRequest")),

        ["GET /.well-known/openid-credential-issuer"] = new("getIssuerMetadata", "Credential issuer metadata (OpenID4VCI 1.0).", Json()),
        ["GET /.well-known/oauth-authorization-server"] = new("getServerMetadata", "Authorization server metadata (RFC 8414).", Json()),
        ["GET /api/v1/openid4vci/offers/{link}"] = new("getOffer", "A credential offer. Reading spends nothing; 410 once it is used or has ended.", Json("CredentialOffer")),
        ["POST /api/v1/openid4vci/token"] = new("redeemCode", "Exchanges a code for an access token.", Json("Token"), Form("TokenRequest")) { IsOAuth = true },
        ["POST /api/v1/openid4vci/nonce"] = new("createNonce", "A nonce for a key proof.", Json("Nonce")) { IsOAuth = true },
        ["POST /api/v1/openid4vci/credential"] = new("collectCredential", "Issues a credential for each key proof.", Json("Credentials"), Json("CredentialRequest")) { IsOAuth = true, Needs = AccessToken, MayDefer = true },
        ["POST /api/v1/openid4vci/deferred"] = new("collectDeferred", "Asks again for a credential that waited for approval.", Json("Credentials"), Json("DeferredRequest")) { IsOAuth = true, Needs = AccessToken, MayDefer = true },
        ["POST /api/v1/openid4vci/notification"] = new("notify", "Tells what the wallet did with a credential.", null, Json("Notification"), 204) { IsOAuth = true, Needs = AccessToken },
        ["GET /api/v1/openid4vci/sign-in/offers/{link}"] = new("getSignInOffer", "The offer, with the authorization code grant.", Json("CredentialOffer")),
        ["POST /api/v1/openid4vci/par"] = new("pushRequest", "A pushed authorization request (RFC 9126).", Json("PushedRequest"), Form("AuthorizationRequest"), 201) { IsOAuth = true },

        ["GET /.well-known/openid-credential-issuer/draft13"] = new("getDraftIssuerMetadata", "Issuer metadata for drafts 13 and 14.", Json()),
        ["GET /.well-known/oauth-authorization-server/draft13"] = new("getDraftServerMetadata", "Server metadata for drafts 13 and 14.", Json()),
        ["GET /draft13/.well-known/openid-credential-issuer"] = new("getAppendedIssuerMetadata", "Issuer metadata for drafts 13 and 14, where they look for it.", Json()),
        ["GET /draft13/.well-known/oauth-authorization-server"] = new("getAppendedServerMetadata", "Server metadata for drafts 13 and 14, where they look for it.", Json()),
        ["GET /api/v1/openid4vci/draft13/offers/{link}"] = new("getDraftOffer", "The offer, for drafts 13 and 14.", Json("CredentialOffer")),
        ["POST /api/v1/openid4vci/draft13/credential"] = new("collectDraftCredential", "The credential endpoint of drafts 13 and 14.", Json(), Json()) { IsOAuth = true, Needs = AccessToken, MayDefer = true },

        ["POST /api/v1/verify"] = new("verify", "Checks a presentation. A bad one is a 200 with valid false.", Json("Verdict"), Json("VerifyRequest")),
        ["GET /api/v1/verify/bundle"] = new("getBundle", "Keys and status lists, for verifying offline.", Json("Bundle")),
        ["POST /api/v1/presentation-requests"] = new("askForPresentation", "Makes an OpenID4VP request for a wallet to answer.", Json("PresentationRequest"), Json("Question")),
        ["GET /api/v1/presentation-requests/{id}"] = new("getPresentation", "What came of a request, for the key that made it.", Json("PresentationOutcome")),
        ["GET /vp/{link}"] = new("getRequestObject", "The signed request, for the wallet.", new("application/oauth-authz-req+jwt")) { IsOAuth = true },
        ["POST /vp/{link}/response"] = new("answerRequest", "The wallet's answer, by direct_post.", Json(), Form("PresentationAnswer")) { IsOAuth = true },

        ["GET /.well-known/did.json"] = new("getIssuerDid", "The issuer's did:web document.", Json()),
        ["GET /.well-known/jwt-vc-issuer"] = new("getIssuerKeys", "The issuer's keys, as a key set.", Json()),
        ["GET /logo"] = new("getLogo", "The issuer's logo, a PNG or JPEG image. 404 if it has none.", new("image/*")),
        ["GET /beneficiary/{id}/did.json"] = new("getBeneficiaryDid", "The DID document of a person who has no wallet DID.", Json()),
        ["GET /credentials/{code}"] = new("getTypeMetadata", "A credential type's metadata. This URL is its vct.", Json()),
        ["GET /status/{id}"] = new("getStatusList", "A Token Status List. With If-None-Match, 304 while it is unchanged.", new("application/statuslist+jwt")),
        ["GET /status/{id}/{purpose}"] = new("getBitstringList", "The same list as a W3C Bitstring Status List, for revocation or for suspension.", new("application/vc+jwt")),

        ["GET /audit/key"] = new("getLogKey", "The key that verifies the audit log's checkpoints.", Text),
        ["GET /audit/checkpoint"] = new("getCheckpoint", "The audit log's newest signed checkpoint.", Text),
        ["GET /audit/export"] = new("exportLog", "The whole audit log, a line for each event.", new("application/jsonl")),

        ["GET /health/live"] = new("isLive", "Whether the process is up.", Text),
        ["GET /health/ready"] = new("isReady", "Whether this node can serve.", Text),
        ["GET /metrics"] = new("getMetrics", "This node's metrics, for Prometheus.", Text) { Needs = MetricsKey },
        ["GET /assets/{name}"] = new("getAsset", "A style sheet, script or image of the pages.", new("*/*")),
        ["GET /openapi.json"] = new("getOpenApi", "This document.", Json()),
    };
}
