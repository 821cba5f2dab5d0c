namespace Issuant.Api.OpenApi;

/// <param name="Schema">A name in schemas.json. With none, JSON is any object and the rest is text.</param>
internal sealed record Content(string MediaType, string? Schema = null)
{
    public static readonly Content Text = new("text/plain");

    public static Content Json(string? schema = null) => new("application/json", schema);

    public static Content Form(string schema) => new("application/x-www-form-urlencoded", schema);
}

/// <summary>What a route cannot say for itself. Its path, parameters and roles are read from the route.</summary>
/// <param name="Gives">Null if the answer has no body.</param>
internal sealed record Operation(string Id, string Summary, Content? Gives, Content? Takes = null, int Status = StatusCodes.Status200OK)
{
    /// <summary>It refuses in OAuth's words, not with problem details.</summary>
    public bool IsOAuth { get; init; }

    /// <summary>The security scheme of a route that checks a token by itself.</summary>
    public string? Needs { get; init; }

    public bool MayDefer { get; init; }
}
