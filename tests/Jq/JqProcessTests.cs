using System.Diagnostics;
using System.Globalization;
using System.Text;
using Issuant.Application.Jq;
using Microsoft.Extensions.Time.Testing;

namespace Issuant.Tests.Jq;

/// <summary>The runner finds a script that notes each child's id and then becomes the real jq.</summary>
public sealed class JqProcessTests : IAsyncDisposable
{
    private const string Endless = "until(false; .)";

    private static readonly JqProgram Identity = new(["."]);
    private static readonly string RealJq =
        Environment.GetEnvironmentVariable("PATH").Split(':').Select(path => Path.Combine(path, "jq")).First(File.Exists);

    private readonly string folder = Directory.CreateTempSubdirectory("issuant-jq-").FullName;
    private readonly FakeTimeProvider clock = new();
    private readonly JqRunner jq;

    public JqProcessTests()
    {
        InstallScript($"echo $$ >> '{folder}/children'; exec '{RealJq}' \"$@\"");
        File.WriteAllText(Path.Combine(folder, "children"), "");
        jq = new(clock, folder);
    }

    private static CancellationToken Ct => TestContext.Current.CancellationToken;

    private int[] Children => [.. File.ReadAllLines(Path.Combine(folder, "children")).Select(id => int.Parse(id, CultureInfo.InvariantCulture))];

    public async ValueTask DisposeAsync()
    {
        await jq.DisposeAsync();
        Directory.Delete(folder, recursive: true);
    }

    [Fact]
    public async Task Many_callers_share_a_few_children_and_each_gets_its_own_answer()
    {
        var answers = await Task.WhenAll(Enumerable.Range(0, 500).Select(n => Task.Run(() => Run(new(["."]), n))));

        Assert.Equal(Enumerable.Range(0, 500), answers.Select(results => (int)results[0].Value));
        Assert.InRange(Children.Length, 1, JqRunner.ChildrenPerProgram);

        await jq.DisposeAsync();
        Assert.DoesNotContain(Children, IsRunning);
    }

    [Theory]
    [InlineData(Endless, "jq ran for more than 2 seconds")]
    [InlineData("reduce range(40) as $i (\"x\"; . + .)", "jq needed more than 256 MB of memory")]
    [InlineData("\"x\" * 300000", "jq gave more than 256 KB of output")]
    public async Task An_overrun_costs_one_clear_error_and_one_child(string runaway, string error)
    {
        var program = new JqProgram([".", $"if . == 1 then {runaway} else . end"]);

        Assert.Equal([new(null, error), new(null, error)], await Run(program, 1));
        Assert.False(IsRunning(Assert.Single(Children)));
        Assert.Equal([2, 2], (await Run(program, 2)).Select(result => (int)result.Value));
    }

    [Fact]
    public async Task Runaways_stall_no_other_program_and_end_when_their_callers_leave()
    {
        using var leave = new CancellationTokenSource();
        var runaways = Enumerable.Range(0, 20).Select(_ => jq.RunAsync(new([Endless]), "1"u8.ToArray(), leave.Token)).ToArray();

        Assert.Equal(7, (int)(await Run(Identity, 7))[0].Value);
        Assert.DoesNotContain(runaways, runaway => runaway.IsCompleted);

        await leave.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(runaways));
        Assert.Single(Children, IsRunning);
    }

    [Fact]
    public async Task Children_killed_from_outside_are_replaced_unnoticed()
    {
        await Task.WhenAll(Enumerable.Range(0, 4).Select(n => Run(Identity, n)));
        foreach (var id in Children)
        {
            using var child = Process.GetProcessById(id);
            child.Kill();
        }

        Assert.Equal(7, (int)(await Run(Identity, 7))[0].Value);
    }

    [Fact]
    public async Task An_idle_child_retires_and_its_program_still_runs()
    {
        await Run(Identity, 1);

        clock.Advance(JqRunner.MaxIdle);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (IsRunning(Children[0]))
            await Task.Delay(10, patience.Token);

        Assert.Equal(7, (int)(await Run(Identity, 7))[0].Value);
        Assert.Equal(2, Children.Length);
    }

    [Fact]
    public async Task A_child_has_a_processor_limit_no_core_file_and_nothing_of_our_environment()
    {
        InstallScript($"(ulimit -t; ulimit -c; /usr/bin/env) > '{folder}/settings'; exec '{RealJq}' \"$@\"");
        await Run(Identity, 1);

        var settings = await File.ReadAllLinesAsync(Path.Combine(folder, "settings"), Ct);
        var setByTheShell = (string line) => line.Split('=')[0] is "PWD" or "OLDPWD" or "SHLVL" or "_";
        Assert.Equal(["15", "0"], settings[..2]);
        Assert.Equal(["TZ=UTC0"], settings[2..].Where(line => !setByTheShell(line)));
    }

    [Fact]
    public async Task A_crash_is_the_expressions_error()
    {
        InstallScript("read record; kill -SEGV $$");

        Assert.Equal("jq crashed while evaluating the expressions", (await Run(Identity, 1))[0].Error);
    }

    [Fact]
    public async Task A_jq_that_cannot_run_is_tried_twice_and_is_then_a_fault()
    {
        InstallScript($"echo $$ >> '{folder}/children'; exit 127");

        var fault = await Assert.ThrowsAsync<InvalidOperationException>(() => Run(Identity, 1));

        Assert.Equal(("jq cannot be run. jq ended with code 127.", 2), (fault.Message, Children.Length));
        await Assert.ThrowsAsync<InvalidOperationException>(() => jq.CheckAsync(".", Ct));
    }

    [Fact]
    public async Task A_missing_jq_is_a_fault_that_says_how_to_install_it()
    {
        File.Delete(Path.Combine(folder, "jq"));

        var fault = await Assert.ThrowsAsync<InvalidOperationException>(() => Run(Identity, 1));

        Assert.Contains("install jq", fault.Message, StringComparison.Ordinal);
    }

    private static bool IsRunning(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return !process.HasExited;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private Task<IReadOnlyList<JqResult>> Run(JqProgram program, int record) =>
        jq.RunAsync(program, Encoding.UTF8.GetBytes(record.ToString(CultureInfo.InvariantCulture)), Ct);

    private void InstallScript(string body)
    {
        var path = Path.Combine(folder, "jq");
        File.WriteAllText(path, $"#!/bin/sh\n{body}\n");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
    }
}
