using System.Reflection;
using System.Text.Json;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Tests.Support;

namespace Issuant.Tests.Storage;

public sealed class StoredFormatTests
{
    /// <summary>The file may gain lines. A line that has been released may never change or go.</summary>
    [Fact]
    public void Every_stored_name_is_pinned()
    {
        var names = EventNames.Types.SelectMany(stored => Describe(stored.Key, stored.Value)).Order(StringComparer.Ordinal).ToArray();
        var file = Path.Combine(Repository.Root, "tests", "Storage", "stored-names.txt");
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") is "1")
            File.WriteAllLines(file, names);

        Assert.Equal(File.ReadAllLines(file), names);
    }

    [Fact]
    public void A_value_sealed_in_the_first_format_opens()
    {
        var key = new SecretKey([.. Enumerable.Range(0, 32).Select(i => (byte)i)]);

        Assert.Equal("kept"u8.ToArray(), key.Open(new("AWRlZmdoaWprbG1ub3BxcnN0dXZ3eHl6e0D/f9ccKeYXn9+wW706fLbj5rFZ"), "test/1"));
        Assert.Equal("96876B5248B451A53C24B31DD3559A82CEF54E6B9E18FBE0FF53DAB68AA319BD", Convert.ToHexString(key.Mac("test")));
    }

    [Fact]
    public void A_key_seals_alike_before_during_and_after_holds()
    {
        var key = SecretKey.Generate();
        List<Sealed> values = [key.Seal("kept"u8, "test/1")];
        using (key.Hold())
        {
            using (key.Hold())
                values.Add(key.Seal("kept"u8, "test/1"));
            values.Add(key.Seal("kept"u8, "test/1"));
            Assert.Equal("kept"u8.ToArray(), key.Open(values[0], "test/1"));
        }

        values.Add(key.Seal("kept"u8, "test/1"));
        Assert.All(values, value => Assert.Equal("kept"u8.ToArray(), key.Open(value, "test/1")));
    }

    private static IEnumerable<string> Describe(string path, Type declared) => (Nullable.GetUnderlyingType(declared) ?? declared) switch
    {
        { IsEnum: true } type => Enum.GetNames(type).Select(name => $"{path} = {name}"),
        { IsGenericType: true } type => Describe($"{path}[]", type.GenericTypeArguments[^1]),
        var type when type.Assembly == typeof(DomainEvent).Assembly && type != typeof(Sealed) => type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .SelectMany(member => Describe($"{path}.{JsonNamingPolicy.CamelCase.ConvertName(member.Name)}", member.PropertyType)),
        var type => [$"{path}: {type.Name}"],
    };
}
