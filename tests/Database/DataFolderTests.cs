using Issuant.Api;
using Issuant.Api.Database;

namespace Issuant.Tests.Database;

public sealed class DataFolderTests : DatabaseTest
{
    private const UnixFileMode Open = DataFolder.PrivateFolder | UnixFileMode.OtherRead | UnixFileMode.OtherExecute;

    [Theory]
    [InlineData(null, false, "/home/a/.local/share/issuant")]
    [InlineData("relative", false, "/home/a/.local/share/issuant")]
    [InlineData("/data", false, "/data/issuant")]
    [InlineData(null, true, "/home/a/Library/Application Support/issuant")]
    public void The_default_follows_the_platform(string? xdgDataHome, bool macOS, string expected) =>
        Assert.Equal(expected, DataFolder.DefaultFor("/home/a", xdgDataHome, macOS));

    [Fact]
    public void A_folder_made_for_the_service_is_closed_to_others()
    {
        File.SetUnixFileMode(Parent, Open);

        DataFolder.Create(Parent);

        Assert.Equal(DataFolder.PrivateFolder, File.GetUnixFileMode(Parent));
    }

    [Fact]
    public void A_shared_folder_is_refused_and_left_as_it_is()
    {
        Directory.CreateDirectory(Path.Combine(Parent, "another-program"));
        File.SetUnixFileMode(Parent, Open);

        Assert.Contains("Issuant__DataDir", Assert.Throws<StartupException>(() => DataFolder.Create(Parent)).Message);
        Assert.Equal(Open, File.GetUnixFileMode(Parent));
    }

    [Fact]
    public void A_file_in_its_place_is_named()
    {
        File.WriteAllText(DataDir, "");

        Assert.Contains(DataDir, Assert.Throws<StartupException>(() => DataFolder.Create(DataDir)).Message);
    }
}
