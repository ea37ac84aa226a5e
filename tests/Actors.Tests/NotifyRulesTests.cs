using SdeCluster.Coordinator.Upkeep;
using SdeCluster.Inference;

namespace SdeCluster.Actors.Tests;

/// <summary>The rules only read addresses. Nothing here connects to one.</summary>
public class NotifyRulesTests
{
    private readonly NotifyRules _rules = new(["https://chat.example/hooks"]);

    [Theory]
    [InlineData("https://chat.example/hooks")]
    [InlineData("https://CHAT.example:443/hooks/lab?key=1")]
    public void An_address_beneath_an_allowed_one_is_taken(string address) =>
        Assert.Equal("chat.example", _rules.Checked(address).Host);

    [Theory]
    [InlineData("http://chat.example/hooks/secret")]
    [InlineData("https://chat.example:8443/hooks/secret")]
    [InlineData("https://chat.example.other.example/hooks/secret")]
    [InlineData("https://chat.example@other.example/hooks/secret")]
    [InlineData("https://chat.example/hooks-secret")]
    [InlineData("https://chat.example/hooks/../secret")]
    [InlineData("https://chat.example/hooks/%2e%2e%2fsecret")]
    [InlineData("https://chat.example/hooks/..;/secret")]
    [InlineData("secret")]
    public void Any_other_is_refused_without_showing_its_path(string address) =>
        Assert.DoesNotContain("secret", Assert.Throws<InvalidInputException>(() => _rules.Checked(address)).Message);
}
