using Issuant.Application.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.Portal;

[Collection(nameof(PortalNodes))]
public sealed class SignInTests(PortalNodes nodes)
{
    private TestIssuer Issuer => nodes.Issuer;

    [Fact]
    public async Task A_code_signs_in_once_and_may_be_typed_in_Arabic_digits()
    {
        var (record, visitor) = (await nodes.RegisterAsync(), nodes.NewVisitor());
        await visitor.AskForCodeAsync($" {Arabic(record.SubjectId())} ");
        var (code, onlooker) = (await nodes.Sms.CodeAsync(record.Mobile()), nodes.CopyOf(visitor));

        Assert.Contains("María Peña", (await visitor.TypeCodeAsync(Arabic(code.Insert(3, " ")))).Text);
        Assert.Equal(400, (await onlooker.TypeCodeAsync(code)).Status);
    }

    [Fact]
    public async Task Every_answer_is_the_same_for_an_id_that_nobody_has()
    {
        async Task<List<string>> AnswersAsync(string id)
        {
            var (visitor, answers) = (nodes.NewVisitor(), new List<string>());
            for (var send = 0; send <= SignInCodes.MaxSendsADay; send++)
            {
                Issuer.Clock.Advance(SignInCodes.Pause);
                answers.Add((await visitor.AskForCodeAsync(id)).Telling());
            }

            answers.Add((await visitor.TypeCodeAsync("000000")).Telling());
            return answers;
        }

        var known = await AnswersAsync((await nodes.RegisterAsync()).SubjectId());

        Assert.Equal(known, await AnswersAsync("nobody"));
        Assert.Equal(["200", "200", "200", "200", "200", "429", "400"], known.Select(answer => answer[..3]));
    }

    [Theory]
    [InlineData(SignInCodes.MaxTries - 1, true)]
    [InlineData(SignInCodes.MaxTries, false)]
    [InlineData(30, false)]
    public async Task Racing_guesses_on_two_nodes_are_all_counted(int guesses, bool stillWorks)
    {
        var (record, visitor) = (await nodes.RegisterAsync(), nodes.NewVisitor());
        await visitor.AskForCodeAsync(record.SubjectId());
        var code = await nodes.Sms.CodeAsync(record.Mobile());

        await Task.WhenAll(Enumerable.Range(0, guesses).Select(_ => Task.Run(() => visitor.TypeCodeAsync(code is "000000" ? "111111" : "000000"))));
        await visitor.TypeCodeAsync(code);

        Assert.Equal(stillWorks, await visitor.IsSignedInAsync());
    }

    [Fact]
    public async Task Racing_requests_send_one_code_a_minute_and_five_a_day()
    {
        var (record, visitor) = (await nodes.RegisterAsync(), nodes.NewVisitor());
        await visitor.GetAsync("/my/sign-in");
        for (var round = 0; round < SignInCodes.MaxSendsADay + 2; round++)
        {
            Issuer.Clock.Advance(SignInCodes.Pause);
            await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(() => visitor.PostAsync("/my/sign-in", ("id", record.SubjectId())))));
            await nodes.Sms.CodeAsync(record.Mobile(), Math.Min(round + 1, SignInCodes.MaxSendsADay));
        }

        Issuer.Clock.Advance(TimeSpan.FromDays(1));
        await visitor.AskForCodeAsync(record.SubjectId());
        await visitor.TypeCodeAsync(await nodes.Sms.CodeAsync(record.Mobile(), SignInCodes.MaxSendsADay + 1));

        Assert.True(await visitor.IsSignedInAsync());
    }

    [Fact]
    public async Task No_code_goes_by_SMS_to_a_lost_number_or_when_email_was_asked_for()
    {
        var (lost, byEmail, visitor) = (await nodes.RegisterAsync(), await nodes.RegisterAsync(), new Visitor(Issuer));
        await (await nodes.SignInAsync(lost)).PostAsync("/my/lost-phone", ("number", "lost"));
        int Unsent() => Issuer.Log.All.Split("A sign-in code was not sent").Length;
        var before = Unsent();

        await visitor.AskForCodeAsync(lost.SubjectId());
        await visitor.PostAsync("/my/sign-in", ("id", byEmail.SubjectId()), ("by", "email"));

        await Eventually.TrueAsync(() => Task.FromResult(Unsent() == before + 2));
        Assert.Empty(nodes.Sms.Codes(lost.Mobile()).Concat(nodes.Sms.Codes(byEmail.Mobile())));
    }

    [Fact]
    public async Task Codes_links_and_sessions_run_out()
    {
        var (record, visitor) = (await nodes.RegisterAsync(), nodes.NewVisitor());
        var (signedIn, link) = (await nodes.SignInAsync(record), await Issuer.LinkAsync(record));
        await visitor.AskForCodeAsync(record.SubjectId());
        var code = await nodes.Sms.CodeAsync(record.Mobile());

        Issuer.Clock.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal(400, (await visitor.TypeCodeAsync(code)).Status);
        Assert.Equal(410, (await visitor.FollowLinkAsync(link)).Status);
        Assert.True(await signedIn.IsSignedInAsync());

        Issuer.Clock.Advance(TimeSpan.FromMinutes(10));
        Assert.False(await signedIn.IsSignedInAsync());
    }

    [Fact]
    public async Task Neither_the_database_nor_the_log_holds_a_code_a_link_or_a_typed_id()
    {
        var record = await nodes.RegisterAsync();
        var link = (await Issuer.LinkAsync(record)).Split('/')[^1];
        await nodes.NewVisitor().GetAsync($"/my/link/{link}");
        await nodes.NewVisitor().AskForCodeAsync("an-id-typed-wrong");
        await nodes.NewVisitor().AskForCodeAsync(record.SubjectId());
        var code = await nodes.Sms.CodeAsync(record.Mobile());

        Assert.DoesNotMatch($@"(?<![\w.]){code}(?!\w)|{link}|an-id-typed-wrong", await Issuer.DumpAsync() + Issuer.Log.All);
    }

    [Fact]
    public async Task A_link_survives_previews_and_lets_in_one_of_those_who_race_for_it()
    {
        var link = await Issuer.LinkAsync(await nodes.RegisterAsync());
        Visitor[] visitors = [.. Enumerable.Range(0, 8).Select(_ => nodes.NewVisitor())];
        foreach (var visitor in visitors)
            Assert.Equal(200, (await visitor.GetAsync(link)).Status);

        var replies = await Task.WhenAll(visitors.Select(visitor => Task.Run(() => visitor.PostAsync(link))));

        Assert.Equal([200, 410, 410, 410, 410, 410, 410, 410], replies.Select(reply => reply.Status).Order());
    }

    [Theory]
    [InlineData("""{"subjectId": "nobody"}""", 404)]
    [InlineData("""{"subjectId": {}}""", 400)]
    [InlineData("[", 400)]
    public async Task A_link_needs_the_id_of_a_registered_person(string body, int status) =>
        Assert.Equal(status, (await Issuer.SendAsync("POST", "/api/v1/portal-links", body, bearer: TestIssuer.AdminKey)).Status);

    [Fact]
    public async Task A_copied_cookie_dies_with_a_sign_out_and_any_with_an_erasure()
    {
        var record = await nodes.RegisterAsync();
        var (leaving, staying, link) = (await nodes.SignInAsync(record), await nodes.SignInAsync(record), await Issuer.LinkAsync(record));
        var copy = nodes.CopyOf(leaving);

        await leaving.PostAsync("/my/sign-out");
        Assert.False(await copy.IsSignedInAsync());
        Assert.True(await staying.IsSignedInAsync());

        (await Issuer.MutateAsync("eraseSubject", new { subjectId = record.SubjectId() })).Accepted();
        Assert.False(await staying.IsSignedInAsync());
        Assert.Equal(410, (await staying.GetAsync(link)).Status);
    }

    [Theory]
    [InlineData("/gov/my/lost-phone?a=b%26c", "/my/lost-phone?a=b%26c")]
    [InlineData("https://elsewhere.example/gov/", "/my/credentials")]
    [InlineData("//elsewhere.example/gov/", "/my/credentials")]
    [InlineData("/\\elsewhere.example/gov/", "/my/credentials")]
    [InlineData("/\t/elsewhere.example/gov/", "/my/credentials")]
    [InlineData("/gov/../other", "/my/credentials")]
    public async Task A_code_or_a_link_returns_only_to_a_page_of_this_service(string returnUrl, string expected)
    {
        var (record, byCode, byLink) = (await nodes.RegisterAsync(), nodes.NewVisitor(), nodes.NewVisitor());
        var signIn = $"/my/sign-in?returnUrl={Uri.EscapeDataString(returnUrl)}";

        await byCode.GetAsync(signIn);
        await byCode.PostAsync(signIn, ("id", record.SubjectId()));
        await byCode.PostAsync(byCode.At, ("code", await nodes.Sms.CodeAsync(record.Mobile())));
        await byLink.GetAsync(signIn);
        await byLink.FollowLinkAsync(await Issuer.LinkAsync(record));

        Assert.Equal([expected, expected], new[] { byCode.At, byLink.At });
    }

    [Theory]
    [InlineData("/my")]
    [InlineData("/my/credentials")]
    [InlineData("/my/lost-phone")]
    [InlineData("/my/offers/0")]
    [InlineData("/my/code")]
    public async Task A_stranger_is_sent_to_sign_in(string path)
    {
        var visitor = nodes.NewVisitor();
        await visitor.GetAsync(path);

        Assert.StartsWith("/my/sign-in", visitor.At);
    }

    private static string Arabic(string digits) => string.Concat(digits.Select(digit => char.IsAsciiDigit(digit) ? (char)('٠' + digit - '0') : digit));
}
