using System.CommandLine;
using Issuant.Application.Types;

namespace Issuant.Api.Doctor;

/// <summary>Gives the files that <see cref="BuiltInChecks"/> names, to those who have the program alone.</summary>
internal static class BuiltInCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "Its name." };
        file.AcceptOnlyFromAmong([.. BuiltIns.FileNames]);
        var command = new Command("built-in", "Print a type or model file that ships with this release.") { file };
        command.SetAction(parsed =>
            parsed.InvocationConfiguration.Output.Write(BuiltIns.Text(parsed.GetRequiredValue(file))));
        return command;
    }
}
