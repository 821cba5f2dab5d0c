using Issuant.Api.Pages.My;
using Issuant.Api.Portal;
using Issuant.Application.Portal;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Tests.Support;

namespace Issuant.Tests.Portal;

public sealed class CardStartTests
{
    [Theory]
    [InlineData(0, "You cannot use it yet. It starts on 4 January 2030.")]
    [InlineData(3, "You can use it until 1 January 2031.")]
    public void A_card_says_when_its_credential_starts_until_it_does(int daysLater, string said)
    {
        var issued = Given.Issuance(Given.Stored(), null, Given.Supported, Given.At());
        var credential = Credential.Evolve(null, issued with { NotBefore = Given.Noon.AddDays(3) });
        var type = Given.TestType.Current.Definition;
        var holding = new Holding(Guid.NewGuid(), type, "ENT-1", null, null, credential, null, null);

        var card = new Card(holding, new PageTexts(null, Days.Utc).For(["en"]), Given.Noon.AddDays(daysLater));

        Assert.Equal(said, card.Explanation.Replace('\u00a0', ' '));
    }
}
