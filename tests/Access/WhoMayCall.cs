namespace Issuant.Tests.Access;

/// <summary>Who may call each route and root field. A new one needs a line here.</summary>
internal static class WhoMayCall
{
    public const string NoKey = "none";
    private const string AnyKey = "ADMIN OPERATOR AUDITOR REGISTRY VERIFIER";
    private const string Anyone = $"{AnyKey} {NoKey}";

    public static readonly string[] Callers = Anyone.Split(' ');

    public static readonly Dictionary<string, string> Routes = new()
    {
        ["GET /.well-known/did.json"] = Anyone,
        ["GET /.well-known/jwt-vc-issuer"] = Anyone,
        ["GET /.well-known/oauth-authorization-server"] = Anyone,
        ["GET /.well-known/openid-credential-issuer"] = Anyone,
        ["GET /api/v1/openid4vci/offers/{link}"] = Anyone,
        ["POST /api/v1/openid4vci/token"] = Anyone,
        ["POST /api/v1/openid4vci/nonce"] = Anyone,
        ["POST /api/v1/openid4vci/credential"] = Anyone,
        ["GET /beneficiary/{id}/did.json"] = Anyone,
        ["GET /credentials/{code}"] = Anyone,
        ["GET /status/{id}"] = Anyone,
        ["GET /vp/{link}"] = Anyone,
        ["POST /vp/{link}/response"] = Anyone,
        ["POST /api/v1/verify"] = "ADMIN VERIFIER",
        ["GET /api/v1/verify/bundle"] = "ADMIN VERIFIER",
        ["POST /api/v1/presentation-requests"] = "ADMIN VERIFIER",
        ["GET /api/v1/presentation-requests/{id}"] = "ADMIN VERIFIER",
        ["GET /audit/key"] = Anyone,
        ["GET /audit/checkpoint"] = Anyone,
        ["GET /audit/export"] = "ADMIN AUDITOR",
        ["GET /assets/{name}"] = Anyone,
        ["GET /health/live"] = Anyone,
        ["GET /health/ready"] = Anyone,
        ["POST /api/v1/records/{model}"] = "ADMIN REGISTRY",
        ["DELETE /api/v1/records/{model}/{key}"] = "ADMIN REGISTRY",
        ["GET /api/v1/records/{model}"] = "ADMIN REGISTRY",
        ["POST /api/v1/records/{model}/batch"] = "ADMIN REGISTRY",
        ["POST /api/v1/portal-links"] = "ADMIN REGISTRY",
        ["POST /graphql"] = AnyKey,
    };

    /// <summary>Each is run on the shared issuer, so its arguments should name nothing that exists.</summary>
    public static readonly Dictionary<string, string> Fields = new()
    {
        ["""query wallet(subjectId: "x")"""] = "ADMIN OPERATOR",
        ["""query credential(id: "x")"""] = "ADMIN OPERATOR AUDITOR",
        ["""query people(search: "x")"""] = "ADMIN OPERATOR",
        ["query credentials"] = "ADMIN OPERATOR AUDITOR",
        ["""query offer(id: "x")"""] = "ADMIN OPERATOR AUDITOR",
        ["query offers"] = "ADMIN OPERATOR AUDITOR",
        ["query deliveryChannels"] = "ADMIN OPERATOR AUDITOR",
        ["query deliveries"] = "ADMIN OPERATOR AUDITOR",
        ["""mutation resendOffer(input: {offerId: "x"})"""] = "ADMIN OPERATOR",
        ["query credentialTypes"] = "ADMIN OPERATOR AUDITOR",
        ["""query credentialType(code: "EntitlementCredential")"""] = "ADMIN OPERATOR AUDITOR",
        ["query sourceModels"] = "ADMIN OPERATOR AUDITOR",
        ["""query previewCredential(credentialType: "RegistrantProfileCredential", record: "{\"id\": 1}")"""] = "ADMIN OPERATOR",
        ["""mutation defineCredentialType(input: {source: ""})"""] = "ADMIN OPERATOR",
        ["""mutation defineSourceModel(input: {source: ""})"""] = "ADMIN OPERATOR",
        ["query records"] = "ADMIN OPERATOR AUDITOR",
        ["query inclusionProof(index: 0)"] = "ADMIN OPERATOR AUDITOR",
        ["query consistencyProof(oldSize: 1)"] = "ADMIN OPERATOR AUDITOR",
        ["""query issuanceProof(credential: "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA")"""] = "ADMIN OPERATOR AUDITOR",
        ["""mutation eraseSubject(input: {subjectId: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation liftErasure(input: {subjectId: "x"})"""] = "ADMIN OPERATOR",
        ["""query record(id: "x")"""] = "ADMIN OPERATOR AUDITOR",
        ["""query walletByPseudonym(pseudonym: "x")"""] = "ADMIN OPERATOR AUDITOR",
        ["query history"] = "ADMIN OPERATOR AUDITOR",
        ["query statistics"] = "ADMIN OPERATOR AUDITOR",
        ["""query subjectAccess(subjectId: "x")"""] = "ADMIN OPERATOR",
        ["""subscription events(after: "0")"""] = "ADMIN OPERATOR AUDITOR",
        ["query statusLists"] = "ADMIN OPERATOR AUDITOR",
        ["query signingKeys"] = "ADMIN OPERATOR AUDITOR",
        ["""query batch(id: "x")"""] = "ADMIN OPERATOR AUDITOR",
        ["query batches"] = "ADMIN OPERATOR AUDITOR",
        ["""mutation issueCredential(input: {credentialType: "x", recordKey: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation planBatch(input: {action: OFFER, credentialType: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation runBatch(input: {id: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation cancelBatch(input: {id: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation retireCredentialType(input: {code: "x"})"""] = "ADMIN OPERATOR",
        ["mutation rotateSigningKey"] = "ADMIN",
        ["""mutation declareKeyCompromised(input: {signingKeyId: "x"})"""] = "ADMIN",
        ["query apiKeys"] = "ADMIN OPERATOR AUDITOR",
        ["""mutation createOffer(input: {credentialType: "x", recordKey: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation suspendCredential(input: {credentialId: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation reinstateCredential(input: {credentialId: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation revokeCredential(input: {credentialId: "x"})"""] = "ADMIN OPERATOR",
        ["""mutation createApiKey(input: {name: "", role: AUDITOR})"""] = "ADMIN",
        ["""mutation revokeApiKey(input: {id: "x"})"""] = "ADMIN",
    };
}
