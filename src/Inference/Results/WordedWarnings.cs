using SdeCluster.Inference.Messages;

namespace SdeCluster.Inference.Results;

/// <summary>A result is built with each warning as a <see cref="Message"/>. These put them in an interface's words, or in another's.</summary>
internal static class WordedWarnings
{
    public static SweepResult In(this SweepResult result, Words words)
    {
        var (texts, parts) = Put(result.Warnings, result.WarningParts, words);
        return result with { Warnings = texts, WarningParts = parts };
    }

    public static SharedChanges In(this SharedChanges shared, Words words)
    {
        var (texts, parts) = Put(shared.Warnings, shared.WarningParts, words);
        return shared with { Warnings = texts, WarningParts = parts };
    }

    private static (string[] Texts, MessagePart[][] Parts) Put(
        IReadOnlyList<string> warnings,
        IReadOnlyList<MessagePart[]>? parts,
        Words words
    )
    {
        string[] messages = [.. parts?.Select(Message.Of) ?? warnings];
        return (Array.ConvertAll(messages, words.Put), Array.ConvertAll(messages, message => Message.Parts(message)));
    }
}
