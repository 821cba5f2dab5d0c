using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api;
using Issuant.Application.Issuances;
using Issuant.Domain;
using Issuant.Formats.Merkle;
using Issuant.Tests.Support;

namespace Issuant.Tests.Audit;

public sealed class OfflineCommandTests : IDisposable
{
    private const string Credential = "aGVhZGVy.cGF5bG9hZA.c2lnbmF0dXJl~";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("issuant-audit-");
    private readonly OfflineLog _log = new();

    [Theory]
    [InlineData("2030-01-01T11:59:59Z", "", "")]
    [InlineData("2030-01-01", "valid:1", "2030-01")]
    [InlineData("2030-02-10T20:00+08:00", "suspended:1", "2030-01 2030-02")]
    [InlineData("2030-03-31", "valid:1 revoked:1", "2030-01 2030-02 2030-03")]
    [InlineData(null, "valid:1 revoked:1", "2030-01 2030-02 2030-03")]
    [InlineData("2032-01-01", "revoked:1 expired:1", "2030-01 2030-02 2030-03")]
    public async Task Totals_and_states_are_those_of_the_time_asked_for(string? asOf, string states, string months)
    {
        ThreeMonths();

        var totals = JsonNode.Parse((await VerifyAsync(["--format", "json", .. asOf is null ? (string[])[] : ["--as-of", asOf]])).Output)["totals"];

        Assert.Equal(states, string.Join(" ", (totals["credentials"][Given.Code]?.AsObject() ?? []).Where(state => (int)state.Value > 0).Select(state => $"{state.Key}:{state.Value}")));
        Assert.Equal(months, string.Join(" ", totals["month"].AsObject().Select(month => month.Key)));
    }

    [Fact]
    public async Task Text_and_CSV_give_the_totals_by_type_month_actor_and_cause()
    {
        var earlier = Write("earlier.checkpoint", Encoding.UTF8.GetBytes(_log.Note));
        ThreeMonths();

        var (text, csv) = (await VerifyAsync("--since", earlier), await VerifyAsync("--format", "csv"));

        Assert.Equal((0, ""), (text.Exit, text.Error));
        Assert.Matches(@"^Verified: 11 events .*\nThe earlier checkpoint, of 5 events, is a prefix\.\n(?s:.*)\nTestCredential +6 +1 +1 +2 +1 +0 +1\n", text.Output);
        Assert.Superset(
            new HashSet<string> { "log,issuer.example/audit,findings,0", "type,TestCredential,issued,2", "month,2030-02,suspended,1", "actor,wallet,issued,1", "actor,admin-key,issued,1", "cause,Paid,revoked,1" },
            csv.Output.Split('\n').ToHashSet());
    }

    [Theory]
    [InlineData("text", "=1+1;@x\\u001B[2J,\"")]
    [InlineData("csv", "actor,\"'=1+1;'@x\\u001B[2J,\"\"\",issued,1")]
    [InlineData("json", "\"verified\": false")]
    public async Task A_name_from_the_log_stays_text(string format, string expected)
    {
        _log.Add(_log.Issuance() with { Stamp = _log.By("=1+1;@x\e[2J,\"") });

        var (exit, output, error) = await VerifyAsync("--format", format);

        Assert.Equal(1, exit);
        Assert.Contains(expected, output);
        Assert.StartsWith("line 7, leaf 5, event 106 (credential_issued", error);
        Assert.DoesNotContain('\e', output + error);
    }

    [Fact]
    public async Task The_key_may_be_in_a_file_however_it_was_saved_and_the_earlier_checkpoint_in_an_export()
    {
        var earlier = Write("earlier.jsonl", OfflineLog.Bytes(_log.Lines));
        _log.Issued();

        var (exit, output, _) = await OfflineLog.RunAsync(
            "verify", Write("log.jsonl", OfflineLog.Bytes(_log.Lines)), "--since", earlier, "--log-key", Write("log+key.txt", Encoding.Unicode.GetBytes($"\uFEFF{OfflineLog.Key} \r\n")));

        Assert.Equal(0, exit);
        Assert.Contains("of 5 events, is a prefix", output);
    }

    [Fact]
    public async Task A_bad_option_names_its_cause()
    {
        async Task RefusedAsync(string cause, params string[] options) => Assert.Contains(cause, (await Assert.ThrowsAsync<StartupException>(() => VerifyAsync(options))).Message);

        await RefusedAsync("--as-of takes", "--as-of", "01/02/2030");
        await RefusedAsync("--as-of takes", "--as-of", "2030-01-02T10:00:00");
        await RefusedAsync("--since: There is no such file", "--since", Path.Combine(_folder.FullName, "absent"));
        await RefusedAsync("folder", "--since", _folder.FullName);
        await RefusedAsync("CRLF", "--since", Write("crlf", Encoding.UTF8.GetBytes(_log.Note.ReplaceLineEndings("\r\n"))));
        await RefusedAsync("byte order mark", "--since", Write("bom", Encoding.UTF8.GetBytes($"\uFEFF{_log.Note}")));
    }

    [Fact]
    public async Task A_proof_holds_only_for_its_own_credential_at_its_own_place_in_the_services_own_event()
    {
        var issued = _log.Add(_log.Issuance() with { Copies = [_log.Copy() with { Digest = CredentialSigner.Digest(Credential) }] });
        async Task RefusedAsync(string cause, string credential, int index = 5) => Assert.Contains(cause, (await Assert.ThrowsAsync<StartupException>(() => ProveAsync(credential, index))).Message);

        Assert.StartsWith($"Proved: credential {issued.CredentialId}", await ProveAsync(Write("credential", Encoding.UTF8.GetBytes($"{Credential}\r\n"))));
        await RefusedAsync("not this credential's", $"x{Credential}");
        await RefusedAsync("neither an SD-JWT", "absent.txt");
        await RefusedAsync("does not lead", Credential, index: 4);
        _log.Entries[5] = $"{_log.Entries[5][..^1]},\"foreign\":true}}";
        await RefusedAsync("did not write it", Credential);
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private void ThreeMonths()
    {
        var issued = _log.Issued();
        _log.Now += TimeSpan.FromDays(40);
        _log.Add(_log.Suspension(issued));
        _log.Now += TimeSpan.FromDays(40);
        _log.Add(_log.Revocation(issued, Cause.Paid), _log.Issuance());
    }

    private async Task<string> ProveAsync(string credential, int index = 5)
    {
        var path = MerkleTree.InclusionPath(5, 6).Select(range => MerkleTree.Root([.. _log.Entries[(int)range.Start..(int)range.End].Select(OfflineLog.Hash)]));
        var proof = Write("issuance.tlog-proof", Encoding.UTF8.GetBytes(TlogProof.Write(Encoding.UTF8.GetBytes(_log.Entries[5]), index, path, _log.Note)));
        return (await OfflineLog.RunAsync("proof", proof, "--log-key", $"{OfflineLog.Key}", "--credential", credential)).Output;
    }

    private Task<(int Exit, string Output, string Error)> VerifyAsync(params string[] options) =>
        OfflineLog.RunAsync(["verify", Write("log.jsonl", OfflineLog.Bytes(_log.Lines)), "--log-key", $"{OfflineLog.Key}", .. options]);

    private string Write(string name, byte[] bytes)
    {
        var path = Path.Combine(_folder.FullName, name);
        File.WriteAllBytes(path, bytes);
        return path;
    }
}
