using Issuant.Api;
using Issuant.Api.Database;

namespace Issuant.Tests.Database;

public sealed class PostgresInstallationTests
{
    private static readonly PostgresInstallation[] Installed = [new("/14", 14), new("/17", 17), new("/15", 15)];

    [Theory]
    [InlineData(null, "/17")]
    [InlineData(15, "/15")]
    public void A_cluster_gets_the_version_that_made_it_and_a_new_one_the_newest(int? clusterMajor, string folder) =>
        Assert.Equal(folder, PostgresInstallation.Choose(Installed, clusterMajor).Folder);

    [Theory]
    [InlineData(null, "PostgreSQL 15 or later")]
    [InlineData(16, "postgresql-16")]
    public void A_missing_version_is_named(int? clusterMajor, string advice) =>
        Assert.Contains(advice, Assert.Throws<StartupException>(() => PostgresInstallation.Choose(Installed[..1], clusterMajor)).Message);
}
