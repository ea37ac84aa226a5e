using SdeCluster.Formats.Writing;

namespace SdeCluster.Formats.Tests.Writing;

/// <summary>The rules for Windows, which hold on any system that is asked for them.</summary>
public class WindowsTests
{
    [Theory]
    [InlineData(@"C:\runs\a-sde", @"C:\runs\a-sde")]
    [InlineData(@"C:\My runs\", "\"C:\\My runs\\\\\"")]
    [InlineData("Ann's run", "\"Ann's run\"")]
    [InlineData("#31", "\"#31\"")]
    [InlineData("a&b,c", "\"a&b,c\"")]
    [InlineData("$HOME's", "'$HOME''s'")]
    [InlineData("", "\"\"")]
    public void A_word_is_quoted_for_its_shells(string word, string quoted) =>
        Assert.Equal(quoted, Shell.QuoteForWindows(word));

    [Fact]
    public void No_folder_is_named_after_a_device() =>
        Assert.Equal(
            ["con_", "AUX_", "aux_-2", "Com1_", "nul_csv", "console", "lpt10"],
            FolderNames.Of(["con", "AUX", "aux", "Com1", "nul.csv", "console", "lpt10"], forAnySystem: true)
        );
}
