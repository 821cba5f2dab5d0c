using System.CommandLine;

namespace Issuant.Api.Client;

/// <summary>The <c>--url</c> and <c>--key</c> of a command that talks to a server.</summary>
internal sealed class ServerOptions
{
    private readonly Option<string> _url = new("--url") { Description = "The service's base URL. Default: ISSUANT_URL, then the local service." };
    private readonly Option<string> _key = new("--key") { Description = "An API key. Default: ISSUANT_KEY, then the local service's admin key." };

    public ServerOptions(Command command)
    {
        command.Add(_url);
        command.Add(_key);
    }

    public ServerClient Client(ParseResult parsed) =>
        new(parsed.GetValue(_url), parsed.GetValue(_key), new ConfigurationBuilder().AddEnvironmentVariables().Build());
}
