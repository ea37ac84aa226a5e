using System.Text.Json.Serialization;

namespace SdeCluster.Inference.Messages;

/// <summary>A piece of a message: some text, or else a setting with or without a value.</summary>
internal sealed record MessagePart(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Text = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Setting = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Value = null
);

/// <summary>
/// A message is a string in which each <see cref="Setting"/> is marked, so that messages join and nest as any text does. The
/// marks are Unicode noncharacters, which are reserved for a program's own use and so are in no user's text.
/// </summary>
internal static class Message
{
    private const char MentionMark = '\uFDD0';
    private const char ValueMark = '\uFDD1';
    private const char ClauseMark = '\uFDD2';

    public static string Mention(string id, string? value) =>
        value is null ? $"{MentionMark}{id}{MentionMark}" : $"{MentionMark}{id}{ValueMark}{value}{MentionMark}";

    public static string Clause(string clause) => $"{ClauseMark}{clause}{ClauseMark}";

    /// <summary>What an exception says, with its settings still marked.</summary>
    public static string Of(Exception error) => (error as InvalidInputException)?.MarkedMessage ?? error.Message;

    public static string Of(IEnumerable<MessagePart> parts) =>
        string.Concat(parts.Select(part => part.Setting is null ? part.Text : Mention(part.Setting, part.Value)));

    /// <param name="message">With its settings marked.</param>
    /// <param name="isOffered">Whether the reader has a setting. If null, it has them all.</param>
    public static MessagePart[] Parts(string message, Func<string, bool>? isOffered = null)
    {
        bool IsKept(string clause) =>
            isOffered is null || Split(clause).All(part => part.Setting is null || isOffered(part.Setting));

        // Marks come in pairs, so what they enclose is at the odd places.
        var kept = message.Split(ClauseMark).Where((piece, place) => place % 2 == 0 || IsKept(piece));
        return [.. Split(string.Concat(kept))];
    }

    private static IEnumerable<MessagePart> Split(string message) =>
        message
            .Split(MentionMark)
            .Select((piece, place) => place % 2 == 0 ? new MessagePart(piece) : MentionIn(piece))
            .Where(part => part.Text != "");

    private static MessagePart MentionIn(string piece)
    {
        var idAndValue = piece.Split(ValueMark, 2);
        return new MessagePart(Setting: idAndValue[0], Value: idAndValue.ElementAtOrDefault(1));
    }
}
