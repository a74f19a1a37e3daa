import type { ErrorDefinition } from './types.js';

function error(
  code: string,
  status: number,
  [en, zh, ja]: [string, string, string],
): ErrorDefinition {
  return { code, status, messages: { en, zh, ja } };
}

/** The errors that every service has, in English, Chinese and Japanese. */
export const builtInErrors: readonly ErrorDefinition[] = [
  error('request/malformed', 400, [
    'The request could not be read',
    '无法解析请求',
    'リクエストを読み取れませんでした',
  ]),
  error('auth/missing_token', 401, [
    'Authentication is required',
    '需要身份验证',
    '認証が必要です',
  ]),
  error('auth/invalid_token', 401, ['The token is not valid', '令牌无效', 'トークンが無効です']),
  error('auth/expired_token', 401, [
    'The token has expired',
    '令牌已过期',
    'トークンの有効期限が切れています',
  ]),
  error('auth/invalid_credentials', 401, [
    'The email address or the password is wrong',
    '邮箱地址或密码错误',
    'メールアドレスまたはパスワードが正しくありません',
  ]),
  error('auth/forbidden', 403, [
    'You are not allowed to do this',
    '您无权执行此操作',
    'この操作を行う権限がありません',
  ]),
  error('auth/csrf', 403, [
    'The CSRF token is missing or wrong',
    'CSRF 令牌缺失或有误',
    'CSRF トークンがないか、正しくありません',
  ]),
  error('route/not_found', 404, [
    'There is no such route',
    '该路由不存在',
    'そのルートは存在しません',
  ]),
  error('resource/not_found', 404, [
    'The resource was not found',
    '未找到该资源',
    'リソースが見つかりません',
  ]),
  error('route/method_not_allowed', 405, [
    'The route does not allow this method',
    '该路由不支持此请求方法',
    'このルートではそのメソッドを使用できません',
  ]),
  error('resource/conflict', 409, [
    'The request conflicts with what is stored',
    '请求与已保存的数据冲突',
    'リクエストが保存済みのデータと競合しています',
  ]),
  error('request/too_large', 413, [
    'The request body is too large',
    '请求体过大',
    'リクエストの本文が大きすぎます',
  ]),
  error('request/unsupported_media_type', 415, [
    'The request body has an unsupported media type',
    '不支持该请求体的媒体类型',
    'リクエスト本文のメディアタイプには対応していません',
  ]),
  error('validation/failed', 422, [
    'The request is not valid',
    '请求内容无效',
    'リクエストの内容が正しくありません',
  ]),
  error('rate_limit/exceeded', 429, [
    'Too many requests',
    '请求过于频繁',
    'リクエストが多すぎます',
  ]),
  error('internal/error', 500, [
    'Something went wrong on our side',
    '服务器内部出错',
    'サーバー側で問題が発生しました',
  ]),
  error('service/not_implemented', 501, [
    'This operation is not implemented yet',
    '此操作尚未实现',
    'この操作はまだ実装されていません',
  ]),
  error('service/unavailable', 503, [
    'The service is unavailable for now',
    '服务暂时不可用',
    'サービスは一時的に利用できません',
  ]),
  error('service/timeout', 504, [
    'The request took too long',
    '请求超时',
    'リクエストがタイムアウトしました',
  ]),
];
